import { spawn } from 'node:child_process';
import { accessSync, constants, existsSync, lstatSync, realpathSync, statSync } from 'node:fs';
import { homedir } from 'node:os';
import { basename, delimiter, isAbsolute, join, relative, sep } from 'node:path';
import { LadingError } from '@shared/errors';
import { hasRawBytes } from '../../engine/system/raw-bytes';
import { CHOSEN_BY, type Program, type Purpose, programsFor } from './programs';

interface Opening {
  purpose: Purpose;
  /** Of the dataset. No program in it is started. */
  root: string;
  /** An absolute path; for a terminal, a folder. */
  target: string;
}

/** A program that fails does so at once. One that works may stay for days. */
const STARTUP_MS = 2000;

function isInside(path: string, root: string): boolean {
  const real = (one: string): string => (existsSync(one) ? realpathSync(one) : one);
  return [relative(root, path), relative(real(root), real(path))].some(
    (way) => !isAbsolute(way) && way.split(sep)[0] !== '..',
  );
}

function isProgram(file: string, platform: string): boolean {
  try {
    // What the Microsoft Store installs is a link that cannot be followed.
    if (platform === 'win32') return /\.exe$/i.test(file) && !lstatSync(file).isDirectory();
    accessSync(file, constants.X_OK);
    return statSync(file).isFile();
  } catch {
    return false;
  }
}

function noProgram({ purpose }: Opening, isFolder: boolean, env: NodeJS.ProcessEnv): LadingError {
  const variable = CHOSEN_BY[purpose];
  if (env[variable]) {
    return new LadingError(
      'missing-tool',
      `${variable} names “${env[variable]}”, which is no program outside this dataset. Set it to a program's name or whole path, with no options, and start Lading again.`,
    );
  }
  const lack =
    purpose === 'terminal'
      ? 'no terminal. Install one'
      : `no editor${isFolder ? ' that opens folders' : ''}. Install one, such as Visual Studio Code`;
  return new LadingError(
    'missing-tool',
    `Lading found ${lack}, or name yours in the environment variable ${variable} and start Lading again.`,
  );
}

function start(file: string, args: string[], cwd: string, env: NodeJS.ProcessEnv): Promise<void> {
  return new Promise((resolve, reject) => {
    const fail = (why: string): void =>
      reject(new LadingError('tool-failed', `${basename(file)} did not start (${why}).`));
    const child = spawn(file, args, { cwd, env, detached: true, stdio: 'ignore' });
    child.on('error', ({ message }) => fail(message));
    child.on('exit', (code, signal) => (code === 0 ? resolve() : fail(signal ?? `exit code ${code}`)));
    child.unref();
    setTimeout(resolve, STARTUP_MS).unref();
  });
}

/** Starts the user's terminal or editor. No shell sees the name, and the program outlives Lading. */
export async function launch(
  opening: Opening,
  platform: string = process.platform,
  env = process.env,
): Promise<void> {
  const { purpose, root, target } = opening;
  if (hasRawBytes(target))
    throw new LadingError(
      'bad-name',
      'This name is not valid UTF-8, so it cannot be handed to another program. Rename it first.',
    );
  const isFolder = statSync(target).isDirectory();
  if (purpose === 'terminal' && !isFolder)
    throw new LadingError('not-a-folder', `${target} is not a folder.`);
  // A relative folder on the PATH would be looked for in the dataset, by the terminal too.
  const folders = (env.PATH ?? '')
    .split(delimiter)
    .filter((folder) => isAbsolute(folder) && !isInside(folder, root));
  const locate = ({ file, needs, filesOnly }: Program): string | undefined => {
    if ((filesOnly && isFolder) || needs?.some(existsSync) === false) return undefined;
    const name = platform === 'win32' && !/\.\w+$/.test(file) ? `${file}.exe` : file;
    const places = isAbsolute(name) ? [name] : folders.map((folder) => join(folder, name));
    return places.find((place) => isProgram(place, platform) && !isInside(place, root));
  };
  for (const program of programsFor(purpose, platform, env)) {
    const file = locate(program);
    if (!file) continue;
    const cwd = purpose === 'terminal' ? target : homedir();
    return start(file, program.args(target), cwd, {
      ...env,
      PATH: folders.join(delimiter),
      PWD: cwd,
      // Windows otherwise looks for a program in the present folder first.
      ...(platform === 'win32' && { NoDefaultCurrentDirectoryInExePath: '1' }),
    });
  }
  throw noProgram(opening, isFolder, env);
}
