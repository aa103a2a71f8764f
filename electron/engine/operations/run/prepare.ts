import { mkdir } from 'node:fs/promises';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { LadingError } from '@shared/errors';
import { forThisMachine } from '../../model/containers/runtimes';
import type { Dataset } from '../../model/dataset';
import { locate } from '../../model/locate';
import { type Expansion, expandPatterns, pathsOf } from '../../model/runs/globs';
import { folderOf } from '../../model/runs/record';
import { substitutionsOf } from '../../model/runs/settings';
import { checkPlaceholders, expandCommand, patternsOf, type Step } from '../../model/runs/step';
import { task } from '../../runtime/task';
import { entryAt } from '../../system/files';
import { withScratchFolder } from '../../system/scratch-folders';
import { type Ending, runInShell } from './shell';
import type { Supply } from './supply';

/** A step whose inputs are all here. */
export interface Prepared {
  /** As the record has it, expanded. */
  command: string;
  /** What the declared outputs match now; ask again after the command. */
  outputs(): Promise<Expansion[]>;
  run(env?: Record<string, string>): Promise<Ending>;
}

async function expandInstalling(
  top: Dataset,
  folder: string,
  patterns: string[],
  supply: Supply,
): Promise<Expansion[]> {
  for (;;) {
    const expansions = await expandPatterns(top, folder, patterns);
    const missing = new Set(expansions.flatMap(({ notInstalled }) => notInstalled));
    for (const path of pathsOf(expansions))
      if (entryAt(join(top.root, path))?.isDirectory() && (await locate(top, path)).missing)
        missing.add(path);
    if (missing.size === 0) return expansions;
    await supply.install([...missing]);
  }
}

function noSuchInput(pattern: string): LadingError {
  return new LadingError(
    'input-missing',
    `The input "${pattern}" matches no file, so the command was not started.`,
  );
}

async function enterFolder(top: Dataset, folder: string, supply: Supply): Promise<string> {
  if ((await locate(top, folder)).missing) await supply.install([folder]);
  const cwd = join(top.root, folder);
  // git keeps no empty folder, so a clone may lack the one that a run started in.
  if (!entryAt(cwd)) await mkdir(cwd, { recursive: true });
  if (!entryAt(cwd)?.isDirectory()) throw new LadingError('bad-path', `"${folder}" is not a folder.`);
  return cwd;
}

/** Checks all that can be checked, installs subdatasets and gets the inputs. It changes no file of the dataset. */
export async function prepare(top: Dataset, step: Step, supply: Supply): Promise<Prepared> {
  const substitutions = await substitutionsOf(top);
  checkPlaceholders(top, step, substitutions);
  const local = { ...step, cmd: forThisMachine(step.cmd) };
  const folder = folderOf(step);
  const cwd = await enterFolder(top, folder, supply);
  const expand = (role: 'inputs' | 'outputs' | 'extraInputs'): Promise<Expansion[]> =>
    expandInstalling(top, folder, patternsOf(step, role, substitutions), supply);
  const inputs = await expand('inputs');
  const needed = [...inputs, ...(await expand('extraInputs'))];
  const unmatched = needed.find(({ paths }) => paths.length === 0);
  if (unmatched) throw noSuchInput(unmatched.pattern);
  const filling = { inputs, outputs: await expand('outputs'), substitutions };
  const command = expandCommand(top, step, filling);
  await supply.get(pathsOf(needed));
  return {
    command,
    outputs: () => expandPatterns(top, folder, patternsOf(step, 'outputs', substitutions)),
    run: (env) =>
      withScratchFolder(tmpdir(), 'lading-run', async (scratch) => {
        await mkdir(join(scratch, 'tmp'));
        task().phase('Running the command');
        const line = expandCommand(top, local, { ...filling, tmpdir: join(scratch, 'tmp') });
        return runInShell(line, { cwd, scratch, env });
      }),
  };
}
