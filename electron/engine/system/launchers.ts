import { existsSync, mkdirSync, mkdtempSync, readdirSync, renameSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { quote } from '@shared/shell';
import { digestOf } from './digest';
import { cacheFolder, distFolder } from './folders';
import { batchLauncher } from './windows';

const programsFolder = (): string => join(distFolder(), 'programs');

export function batchLauncherEnvironment(): Record<string, string> {
  return { LADING_RUNTIME: process.execPath, LADING_PROGRAMS: programsFolder() };
}

/** On Windows too, git, git-annex and ssh start the shell script. The batch file is for a user's command in cmd.exe. */
function launcherFiles(): [name: string, text: string][] {
  const programs = programsFolder();
  const bundles = existsSync(programs) ? readdirSync(programs).filter((name) => name.endsWith('.cjs')) : [];
  return bundles.flatMap((bundle) => {
    const name = bundle.slice(0, -'.cjs'.length);
    const script = join(programs, bundle);
    const files: [string, string][] = [
      [
        name,
        `#!/bin/sh\nLADING_PARENT=$PPID ELECTRON_RUN_AS_NODE=1 exec ${quote(process.execPath)} ${quote(script)} "$@"\n`,
      ],
    ];
    if (process.platform === 'win32') files.push([`${name}.cmd`, batchLauncher(bundle)]);
    return files;
  });
}

function writeLaunchers(folder: string, files: [string, string][]): string {
  mkdirSync(folder, { recursive: true });
  for (const [name, text] of files) {
    if (existsSync(join(folder, name))) continue;
    const temporary = join(folder, `.${name}.${process.pid}`);
    writeFileSync(temporary, text, { mode: 0o755 });
    renameSync(temporary, join(folder, name));
  }
  return folder;
}

const folders = new Map<string, string>();

/** A folder that holds these scripts. They are asked for only when the folder of that `kind` has to be made. */
export function scriptFolder(kind: string, scripts: () => [name: string, text: string][]): string {
  let folder = folders.get(kind);
  if (folder && existsSync(folder)) return folder;
  const files = scripts();
  const id = digestOf(JSON.stringify(files)).slice(0, 16);
  try {
    folder = writeLaunchers(join(cacheFolder(), 'launchers', id), files);
  } catch {
    // Cluster nodes often mount the home folder read-only.
    folder = writeLaunchers(mkdtempSync(join(tmpdir(), 'lading-launchers-')), files);
  }
  folders.set(kind, folder);
  return folder;
}

/** A folder of executables that start Lading's own programs with the runtime that runs Lading, so no Node is needed. */
export const launcherFolder = (): string => scriptFolder('programs', launcherFiles);
