import { chmodSync, existsSync, readFileSync, rmSync } from 'node:fs';
import { join } from 'node:path';
import { scratch } from './sandbox';
import { writeFiles } from './tools';

/** Programs that only note how they were started. */
export function standIns() {
  const note = join(scratch(), 'started');
  const script = `#!/bin/sh\nprintf '%s\\0' "\${0##*/}" "$(pwd -P)" "$PATH" "$@" > '${note}.part'\n/bin/mv '${note}.part' '${note}'\n`;
  return {
    put(folder, ...names) {
      for (const name of names) {
        writeFiles(folder, { [name]: script });
        chmodSync(join(folder, name), 0o755);
      }
    },
    last() {
      if (!existsSync(note)) return undefined;
      const [name, cwd, path, ...args] = readFileSync(note, 'utf8').split('\0').slice(0, -1);
      return { name, cwd, path, args };
    },
    forget: () => rmSync(note),
  };
}
