import { spawnSync } from 'node:child_process';
import { dirname } from 'node:path';
import { fileURLToPath } from 'node:url';

export const root = dirname(dirname(fileURLToPath(import.meta.url)));

/** Runs a program in the checkout with its output shown, and returns whether it succeeded. */
export function attempt(program, args, options = {}) {
  // On Windows, npm is a batch file.
  const shell = process.platform === 'win32' && program === 'npm';
  return spawnSync(program, args, { cwd: root, stdio: 'inherit', shell, ...options }).status === 0;
}

export function must(program, args, options) {
  if (attempt(program, args, options)) return;
  console.error(`Failed: ${[program, ...args].join(' ')}`);
  process.exit(1);
}

export function has(program) {
  return attempt(
    ...(process.platform === 'win32' ? ['where', [program]] : ['sh', ['-c', 'command -v "$0"', program]]),
    { stdio: 'ignore' },
  );
}

export function hasDisplay() {
  return process.platform !== 'linux' || Boolean(process.env.DISPLAY || process.env.WAYLAND_DISPLAY);
}
