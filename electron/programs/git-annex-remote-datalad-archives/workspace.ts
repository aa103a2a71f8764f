import { mkdirSync, mkdtempSync, readdirSync, rmSync } from 'node:fs';
import { hostname } from 'node:os';
import { join } from 'node:path';
import { isRunning } from '../../engine/system/process-groups';

const folders: string[] = [];

function remove(folder: string): void {
  rmSync(folder, { recursive: true, force: true, maxRetries: 3 });
}

/** A folder for unpacked members that goes with this process. Those of killed processes go now. */
export function newWorkFolder(gitDir: string): string {
  const parent = join(gitDir, 'datalad', 'tmp', 'archives');
  const prefix = `lading-${hostname()}+`;
  mkdirSync(parent, { recursive: true });
  for (const name of readdirSync(parent))
    if (name.startsWith(prefix) && !isRunning(Number.parseInt(name.slice(prefix.length), 10)))
      remove(join(parent, name));
  const folder = mkdtempSync(join(parent, `${prefix}${process.pid}-`));
  folders.push(folder);
  return folder;
}

process.on('exit', () => folders.forEach(remove));
process.on('SIGTERM', () => process.exit(1));
