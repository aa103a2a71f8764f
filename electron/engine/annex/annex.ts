import { notUtf8 } from '@shared/errors';
import { parentPath } from '@shared/paths';
import { type CommandOptions, type CommandResult, withExpected } from '../git/failures';
import type { Repository } from '../git/repository';
import { task } from '../runtime/task';
import { unlessStuckOnFullDisk } from '../system/full-disk';
import { noteUnusedProxy, PROXY_UNUSED } from '../system/private-address';
import { hasRawBytes } from '../system/raw-bytes';
import { run } from '../system/spawn';
import { explainFailure } from '../system/tool-errors';
import { IgnoreWatch, settleIgnored } from './auto-ignore';
import { bookkeeperIdentity } from './bookkeeper';
import { networkEnvironment } from './network-environment';
import { refuseSharedRemoval } from './reckless';
import { type AnnexRecord, recordText } from './records';

export interface AnnexOptions<Name extends string = never> extends CommandOptions<Name> {
  /** The command can remove content, here or on a remote, which a clone that shares its annex must never do. */
  removesContent?: boolean;
  /** An `annex-ignore` that git-annex sets after a failure stays, because it was there before. */
  keepsIgnore?: boolean;
}

export async function annex<Name extends string = never>(
  repository: Repository,
  args: string[],
  { removesContent, keepsIgnore, ...options }: AnnexOptions<Name> = {},
): Promise<CommandResult<Name>> {
  // Some builds of git-annex drop such bytes from an argument, and so act on another path.
  const unusable = args.find(hasRawBytes);
  if (unusable) throw notUtf8(unusable);
  if (removesContent) refuseSharedRemoval(repository);
  const env = {
    ...(await bookkeeperIdentity(repository)),
    ...(await networkEnvironment(repository, args)),
    ...options.env,
  };
  const watch = new IgnoreWatch();
  let lacksProxy = false;
  const onErrorLine = (line: string): boolean => {
    watch.see(line);
    lacksProxy ||= PROXY_UNUSED.test(line);
    return options.onErrorLine?.(line) ?? false;
  };
  const onLine =
    options.onLine &&
    ((line: string): void => {
      watch.seeRecord(line);
      lacksProxy ||= PROXY_UNUSED.test(line);
      options.onLine?.(line);
    });
  try {
    return await withExpected(options, (more) =>
      unlessStuckOnFullDisk(repository.root, (onOutput) =>
        run('git-annex', args, { ...more, cwd: repository.root, env, onOutput, onLine, onErrorLine }),
      ),
    );
  } finally {
    const { https_proxy, HTTPS_PROXY, http_proxy } = { ...process.env, ...env };
    if (lacksProxy) await noteUnusedProxy(https_proxy || HTTPS_PROXY || http_proxy);
    if (!keepsIgnore) await settleIgnored(repository, watch.found);
  }
}

/** The path, or if git-annex cannot take it as an argument, the nearest folder above it that it can. */
export function asArgument(path: string): string {
  return hasRawBytes(path) ? asArgument(parentPath(path)) : path || '.';
}

export interface JsonOptions extends AnnexOptions {
  onRecord?(record: AnnexRecord): void;
  /** Needs `--json-progress` among the arguments. */
  onProgress?(key: string, bytes: number): void;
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

/** git-annex's JSON garbles the bytes of a name that are not UTF-8, so its records are matched by the rest. */
const outline = (name: string): string => name.replace(/[^\0-\x7f]+/g, '?');

/** Runs a command on files with such names, in rounds in which no two of them look alike. */
async function annexOnRawNames(
  repository: Repository,
  args: string[],
  files: string[],
  options: JsonOptions,
): Promise<AnnexRecord[]> {
  const records: AnnexRecord[] = [];
  for (const left = new Set(files); left.size > 0; ) {
    const round = new Map([...left].map((file) => [outline(file), file]));
    for (const file of round.values()) left.delete(file);
    await annexJson(repository, [...args, '--batch', '-z'], {
      ...options,
      input: [...round.values()].join('\0'),
      onRecord(record) {
        const file = round.get(outline(record.input?.[0] ?? record.file ?? ''));
        const named = file === undefined ? record : { ...record, file, input: [file] };
        records.push(named);
        options.onRecord?.(named);
      },
    });
  }
  return records;
}

/** Runs a command on each of many files. Batch mode passes over names with a line break, so those go as arguments. */
export async function annexOnFiles(
  repository: Repository,
  args: string[],
  files: string[],
  options: JsonOptions = {},
): Promise<AnnexRecord[]> {
  const [odd, plain] = [true, false].map((wanted) =>
    files.filter((file) => !hasRawBytes(file) && /[\r\n]/.test(file) === wanted),
  );
  const batch = plain?.length
    ? await annexJson(repository, [...args, '--batch', '-z'], { ...options, input: plain.join('\0') })
    : undefined;
  const rest = odd?.length ? await annexJson(repository, [...args, '--', ...odd], options) : undefined;
  return [
    ...(batch?.records ?? []),
    ...(rest?.records ?? []),
    ...(await annexOnRawNames(repository, args, files.filter(hasRawBytes), options)),
  ];
}
