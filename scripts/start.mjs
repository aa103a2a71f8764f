import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { join, resolve } from 'node:path';
import { electronBinary, installPackages } from './dependencies.mjs';
import { has, hasDisplay, root } from './shell.mjs';

/** A window that dies this quickly never opened: a library or Chromium's sandbox helper is missing. */
const STARTUP_MS = 5000;

async function runToEnd(program, args) {
  const child = spawn(program, args, { stdio: 'inherit' });
  for (const signal of ['SIGINT', 'SIGTERM']) process.on(signal, () => child.kill(signal));
  const [code] = await once(child, 'exit');
  return code ?? 1;
}

await import('./setup.mjs');
if (!has('git-annex') && !installPackages(['git-annex'])) {
  console.log(
    'git-annex could not be installed. Lading can still browse, and its window shows the command to run.',
  );
}

const folder = process.argv.slice(2, 3).map((path) => resolve(process.env.INIT_CWD ?? '.', path));
const electron = hasDisplay() ? electronBinary() : null;
if (electron) {
  const startedAt = Date.now();
  // Chromium refuses to run as root with its sandbox on.
  const code = await runToEnd(electron, [
    ...(process.getuid?.() === 0 ? ['--no-sandbox'] : []),
    root,
    ...folder,
  ]);
  if (code === 0 || Date.now() - startedAt > STARTUP_MS) process.exit(code);
}
const reason = electron
  ? 'Electron did not start'
  : hasDisplay()
    ? 'Electron could not be downloaded'
    : 'There is no display';
console.log(`${reason}, so Lading is served to your browser instead.`);
process.exit(await runToEnd(process.execPath, [join(root, 'bin', 'lading'), 'serve', ...folder]));
