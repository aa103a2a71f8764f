import { join } from 'node:path';
import type { LadingError } from '@shared/errors';
import { readConfig } from '../git/config';
import { type CommandOptions, type CommandResult, withExpected } from '../git/failures';
import type { Repository, WorkTree } from '../git/repository';
import { task, uncancellable } from '../runtime/task';
import { entryAt } from '../system/files';
import { unlessStuckOnFullDisk } from '../system/full-disk';
import { run } from '../system/spawn';
import { explainFailure } from '../system/tool-errors';
import { bookkeeperIdentity } from './bookkeeper';
import { branchTips } from './branch';
import { finishReckless, refuseSharedRemoval } from './reckless';

export interface AnnexOptions<Name extends string = never> extends CommandOptions<Name> {
  /** The command can remove content, here or on a remote, which a clone that shares its annex must never do. */
  removesContent?: boolean;
}

export async function annex<Name extends string = never>(
  repository: Repository,
  args: string[],
  { removesContent, ...options }: AnnexOptions<Name> = {},
): Promise<CommandResult<Name>> {
  if (removesContent) refuseSharedRemoval(repository);
  const env = { ...(await bookkeeperIdentity(repository)), ...options.env };
  return withExpected(options, (more) =>
    unlessStuckOnFullDisk(repository.root, (onOutput) =>
      run('git-annex', args, { ...more, cwd: repository.root, env, onOutput }),
    ),
  );
}

/** Whether the dataset keeps content in an annex, initialised in this clone or not. */
export async function hasAnnex(dataset: WorkTree): Promise<boolean> {
  return !entryAt(join(dataset.root, '.noannex')) && (await branchTips(dataset)).length > 0;
}

export async function initAnnex(repository: Repository, description?: string): Promise<void> {
  await annex(repository, ['init', ...(description ? ['--', description] : [])]);
}

/**
 * Readies the annex for a change, and returns whether there is one. Subdatasets are installed without
 * `git annex init`, which is most of an install's cost, so call this before any git-annex command or `git add`.
 */
export async function ensureAnnex(dataset: WorkTree, description?: string): Promise<boolean> {
  const config = await readConfig(dataset);
  if (config.get('annex.uuid') && config.get('annex.version')) return true;
  if (!(await hasAnnex(dataset))) return false;
  await initAnnex(dataset, description);
  // Once git-annex has a uuid here, no later call comes this far.
  await uncancellable(() => finishReckless(dataset, config, (args) => annex(dataset, args)));
  return true;
}

/** One line of git-annex's `--json` output. */
export interface AnnexRecord {
  success: boolean;
  file?: string | null;
  key?: string | null;
  input?: string[];
  note?: string;
  'error-messages'?: string[];
  wanted?: { uuid: string; description: string }[];
}

export interface JsonOptions extends AnnexOptions {
  onRecord?(record: AnnexRecord): void;
  /** Needs `--json-progress` among the arguments. */
  onProgress?(key: string, bytes: number): void;
}

/** Everything that git-annex said about a failed item. The reason is often in the note alone. */
export function recordText(record: AnnexRecord): string {
  return [...(record['error-messages'] ?? []), record.note ?? '']
    .map((line) => line.trim())
    .join('\n')
    .trim();
}

export function recordError(record: AnnexRecord): LadingError {
  return explainFailure(recordText(record));
}

/** Runs a git-annex command with `--json`. Failed items are records; it throws only if git-annex failed without one. */
export async function annexJson(
  repository: Repository,
  args: string[],
  options: JsonOptions = {},
): Promise<{ records: AnnexRecord[]; stderr: string }> {
  const records: AnnexRecord[] = [];
  const { log } = task();
  const [command = '', ...rest] = args;
  const { failure, stderr } = await annex(repository, [command, '--json', '--json-error-messages', ...rest], {
    ...options,
    expected: { 'items-failed': { code: 1 } },
    onLine(line) {
      if (!line.startsWith('{')) return;
      const parsed = JSON.parse(line) as AnnexRecord & { action?: AnnexRecord; 'byte-progress'?: number };
      if (parsed.action) return options.onProgress?.(parsed.action.key ?? '', parsed['byte-progress'] ?? 0);
      records.push(parsed);
      if (options.logged !== false)
        log(
          `${command} ${parsed.file ?? parsed.key ?? ''} ${parsed.success ? 'ok' : `failed: ${recordText(parsed)}`}`,
        );
      options.onRecord?.(parsed);
    },
  });
  if (failure && records.every((record) => record.success)) {
    throw explainFailure(stderr || 'git-annex was stopped before it had finished');
  }
  return { records, stderr };
}

/** Runs a command on each of many files. Batch mode passes over names with a line break, so those go as arguments. */
export async function annexOnFiles(
  repository: Repository,
  args: string[],
  files: string[],
  options: JsonOptions = {},
): Promise<AnnexRecord[]> {
  const [odd, plain] = [true, false].map((wanted) => files.filter((file) => /[\r\n]/.test(file) === wanted));
  const batch = plain?.length
    ? await annexJson(repository, [...args, '--batch', '-z'], { ...options, input: plain.join('\0') })
    : undefined;
  const rest = odd?.length ? await annexJson(repository, [...args, '--', ...odd], options) : undefined;
  return [...(batch?.records ?? []), ...(rest?.records ?? [])];
}
