import { lstatSync, readdirSync, readFileSync, readlinkSync } from 'node:fs';
import { join } from 'node:path';

function entriesAt(path) {
  const stat = lstatSync(path, { bigint: true });
  const below = stat.isDirectory() ? readdirSync(path).sort() : [];
  return [`${path} ${stat.size} ${stat.mtimeNs}`, ...below.flatMap((name) => entriesAt(join(path, name)))];
}

/** Every entry under the folders with its size and time, to show that nothing was written. */
export const snapshot = async (...folders) => folders.flatMap(entriesAt).join('\n');

/** The ids of the processes that work in or under a folder. */
export function processesIn(folder) {
  return readdirSync('/proc').filter((pid) => {
    try {
      return `${readlinkSync(`/proc/${pid}/cwd`)}/`.startsWith(`${folder}/`);
    } catch {
      return false;
    }
  });
}

/** For a failure's message. */
export function commandsIn(folder) {
  return processesIn(folder).map((pid) => {
    try {
      return readFileSync(`/proc/${pid}/cmdline`, 'utf8').replaceAll('\0', ' ');
    } catch {
      return `${pid}, which has just ended`;
    }
  });
}
