import { join } from 'node:path';
import { LadingError } from '@shared/errors';
import { baseName } from '@shared/paths';
import { argumentBatches } from '../system/arguments';
import { LOST_AND_FOUND } from '../system/litter';
import { git, gitFields, readGit } from './git';
import { envWithoutFilters } from './no-filters';
import type { GitEntry } from './objects';
import { entryOf } from './raw-diff';
import type { Repository, WorkTree } from './repository';

/** git only warns of a folder that it cannot open, and goes on as if it were empty. */
export function unreadableFolders(stderr: string): string[] {
  const warnings = stderr.matchAll(
    /could not open directory '([\s\S]*?)\/?': (?!No such file|Not a directory)/g,
  );
  return [...warnings]
    .map(([, folder = '']) => folder)
    .filter((folder) => baseName(folder) !== LOST_AND_FOUND);
}

export function unreadableFolder({ root }: Repository, folder: string): LadingError {
  return new LadingError(
    'permission-denied',
    `The folder ${join(root, folder)} cannot be read, so what it holds is not known.`,
  );
}

async function listOnDisk(
  repository: Repository,
  flags: string[],
  paths: string[],
  env?: Record<string, string>,
  unreadable: 'fail' | 'skip' | 'list' = 'fail',
): Promise<string[]> {
  const listed = new Set<string>();
  for (const batch of argumentBatches(paths.map((path) => path || '.'))) {
    const { stderr } = await readGit(repository, ['ls-files', '-z', ...flags, '--', ...batch], {
      env,
      separator: '\0',
      onLine: (path) => listed.add(path),
    });
    const [folder] = unreadableFolders(stderr);
    if (folder !== undefined && unreadable === 'fail') throw unreadableFolder(repository, folder);
    if (unreadable === 'list') for (const closed of unreadableFolders(stderr)) listed.add(`${closed}/`);
  }
  return [...listed];
}

/** The files at or under `paths` that the index does not have, ignored or not. */
export function untrackedFiles(repository: Repository, paths: string[]): Promise<string[]> {
  return listOnDisk(repository, ['--others'], paths);
}

/** The outermost folders in which the index has nothing, empty ones included and ignored ones not. */
export async function untrackedFolders(repository: Repository): Promise<string[]> {
  const listed = await listOnDisk(
    repository,
    ['--others', '--directory', '--exclude-standard'],
    [''],
    undefined,
    'skip',
  );
  return listed.filter((path) => path.endsWith('/')).map((path) => path.slice(0, -1));
}

/** The untracked files at or under `paths` that git ignores. */
export function ignoredFiles(
  repository: Repository,
  paths = [''],
  unreadable: 'fail' | 'list' = 'fail',
): Promise<string[]> {
  return listOnDisk(
    repository,
    ['--others', '--ignored', '--exclude-standard'],
    paths,
    undefined,
    unreadable,
  );
}

/** All files that are untracked, ignored or may differ from the index. No filter runs, so a touched unlocked file is among them. */
export async function unstagedFiles(
  dataset: WorkTree,
  paths = [''],
  unreadable: 'fail' | 'skip' = 'fail',
): Promise<string[]> {
  return listOnDisk(dataset, ['--others', '--modified'], paths, await envWithoutFilters(dataset), unreadable);
}

/** The files that differ from the index, at or under `paths` or anywhere. Comparing runs git-annex's filter, so it needs trust. */
export async function modifiedFiles(repository: Repository, paths: string[] = []): Promise<Set<string>> {
  const { text } = await git(repository, ['ls-files', '--modified', '-z', '--', ...paths]);
  return new Set(text.split('\0').filter(Boolean));
}

export async function conflictedFiles(repository: Repository, paths: string[] = []): Promise<string[]> {
  const fields = await gitFields(repository, ['ls-files', '--unmerged', '-z', '--', ...paths]);
  return [...new Set(fields.map((field) => field.slice(field.indexOf('\t') + 1)))];
}

/** The files marked assume-unchanged or skip-worktree, for which git never reports a change. */
export async function overlookedFiles(repository: Repository): Promise<string[]> {
  const fields = await gitFields(repository, ['ls-files', '-v', '-z']);
  return fields.filter((field) => /^[a-zS]/.test(field)).map((field) => field.slice(2));
}

/** The versions of a path in conflict: that of HEAD, and the one that was being applied. A side that deleted it has none. */
export async function conflictSides(
  repository: Repository,
  path: string,
): Promise<{ head: GitEntry | null; applied: GitEntry | null }> {
  const fields = await gitFields(repository, ['ls-files', '--unmerged', '-z', '--', path]);
  const atStage = (stage: number): GitEntry | null => {
    const [mode, id] =
      fields.find((field) => field.slice(field.indexOf('\t') - 1) === `${stage}\t${path}`)?.split(' ') ?? [];
    return entryOf(path, mode, id);
  };
  return { head: atStage(2), applied: atStage(3) };
}
