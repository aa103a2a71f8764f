import { readFileSync } from 'node:fs';
import { basename, join } from 'node:path';
import { LadingError } from '@shared/errors';
import { OPERATION_NAMES, type Operation } from '@shared/unfinished';
import { entryAt, readTextIfPresent } from '../system/files';
import { git } from './git';
import type { WorkTree } from './repository';

/** An operation that git has a state for. A `git stash pop` leaves only its conflicts. */
export type Started = Exclude<Operation, 'conflicts'>;

/** A rebase also uses the files of a merge and of a cherry-pick, so it comes first. */
const SIGNS: [file: string, operation: Started][] = [
  ['rebase-apply/applying', 'am'],
  ['rebase-apply', 'rebase'],
  ['rebase-merge', 'rebase'],
  ['MERGE_HEAD', 'merge'],
  ['CHERRY_PICK_HEAD', 'cherry-pick'],
  ['REVERT_HEAD', 'revert'],
  ['sequencer/todo', 'cherry-pick'],
  ['BISECT_START', 'bisect'],
];

/** What git has left unfinished in a work tree. */
export function unfinishedIn({ gitDir }: WorkTree): Started | null {
  const [file, operation = null] = SIGNS.find(([name]) => entryAt(join(gitDir, name))) ?? [];
  // Between two of its commits, only the list of steps tells a revert from a cherry-pick.
  const reverts =
    file === 'sequencer/todo' &&
    entryAt(join(gitDir, file))?.isFile() &&
    readFileSync(join(gitDir, file), 'utf8').startsWith('revert');
  return reverts ? 'revert' : operation;
}

/** Whether a cherry-pick or a revert has stopped in a commit, and not between two. */
export function isAtCommit({ gitDir }: WorkTree): boolean {
  return ['CHERRY_PICK_HEAD', 'REVERT_HEAD'].some((name) => entryAt(join(gitDir, name)));
}

export function unfinishedError({ root }: WorkTree, operation: Operation): LadingError {
  const where = basename(root);
  if (operation === 'merge')
    return new LadingError(
      'unfinished-merge',
      `A merge in ${where} is not finished. Settle its conflicts and save everything, or abort it.`,
    );
  if (operation === 'conflicts')
    return new LadingError(
      'unfinished-merge',
      `git left conflicts in ${where}, as \`git stash pop\` can. Settle them in Changes first.`,
    );
  const way = operation === 'bisect' ? 'End it' : 'Continue or abort it';
  return new LadingError(
    'unfinished-operation',
    `A ${OPERATION_NAMES[operation]} in ${where} is not finished. ${way} in Changes first.`,
  );
}

/** Throws while git has left an operation unfinished, other than the one that is `allowed`. */
export function requireFinished(dataset: WorkTree, allowed?: Started): void {
  const operation = unfinishedIn(dataset);
  if (operation && operation !== allowed) throw unfinishedError(dataset, operation);
}

async function firstOf({ gitDir }: WorkTree, files: string[]): Promise<string | null> {
  for (const file of files) {
    const text = await readTextIfPresent(join(gitDir, file));
    if (text !== null) return text.trim();
  }
  return null;
}

const STARTS: Record<Started, string[]> = {
  merge: [],
  rebase: ['rebase-merge/orig-head', 'rebase-apply/orig-head'],
  am: ['ORIG_HEAD'],
  'cherry-pick': ['sequencer/head'],
  revert: ['sequencer/head'],
  bisect: ['BISECT_START'],
};

/** The revision to which giving an operation up returns. */
export async function startOf(dataset: WorkTree, operation: Operation): Promise<string> {
  return (operation !== 'conflicts' && (await firstOf(dataset, STARTS[operation]))) || 'HEAD';
}

/** The commits that an operation has yet to apply, and whether its list of steps also runs commands. */
export async function stepsLeft(dataset: WorkTree): Promise<{ commits: string[]; runsCommands: boolean }> {
  const steps = (await firstOf(dataset, ['rebase-merge/git-rebase-todo', 'sequencer/todo'])) ?? '';
  return {
    commits: [...steps.matchAll(/^[a-z]+ (?:-[cC] )?([\da-f]{4,64})\b/gm)].map(([, id = '']) => id),
    runsCommands: /^[^\S\n]*(x|exec)\s/m.test(steps),
  };
}

/** Gives an operation up. git overwrites what is staged or in conflict, and for a rebase everything unsaved. */
export async function abortOperation(dataset: WorkTree, operation: Operation): Promise<void> {
  const args =
    operation === 'conflicts'
      ? ['reset', '--merge']
      : [operation, operation === 'bisect' ? 'reset' : '--abort'];
  await git(dataset, args);
}

/** Commits the settled step, or with `skip` leaves it out, and applies the rest as far as the next conflict. */
export async function continueOperation(
  dataset: WorkTree,
  operation: Exclude<Started, 'merge' | 'bisect'>,
  { skip = false } = {},
): Promise<void> {
  const text = /could not (apply|revert)|Patch failed|Failed to merge|is now empty/i;
  await git(dataset, [operation, skip ? '--skip' : '--continue'], {
    env: { GIT_EDITOR: 'true' },
    expected: {
      stopped: { code: 1, text },
      'patch-failed': { code: 128, text: /patch failed|does not apply|Failed to merge/i },
    },
  });
}
