import type { Repository } from '../git/repository';
import { argumentBatches } from '../system/arguments';
import { annex, annexJson } from './annex';
import { recordText } from './records';

export interface KeyUrl {
  key: string;
  url: string;
}

async function inBatch(
  repository: Repository,
  command: string,
  lines: string[],
  logged = true,
): Promise<void> {
  if (lines.length > 0)
    await annex(repository, [command, '--batch', '-z'], { input: lines.join('\0'), logged });
}

const linesOf = (urls: KeyUrl[]): string[] => urls.map(({ key, url }) => `${key} ${url}`);

export function registerUrls(repository: Repository, urls: KeyUrl[]): Promise<void> {
  return inBatch(repository, 'registerurl', linesOf(urls), false);
}

export function unregisterUrls(repository: Repository, urls: KeyUrl[]): Promise<void> {
  return inBatch(repository, 'unregisterurl', linesOf(urls));
}

/** Records that a remote has these keys, without asking it. */
export function recordPresent(repository: Repository, uuid: string, keys: string[]): Promise<void> {
  return inBatch(
    repository,
    'setpresentkey',
    keys.map((key) => `${key} ${uuid} 1`),
  );
}

/** Records that a repository no longer has these keys. */
export function recordAbsent(repository: Repository, uuid: string, keys: string[]): Promise<void> {
  return inBatch(
    repository,
    'setpresentkey',
    keys.map((key) => `${key} ${uuid} 0`),
  );
}

/** Records that nobody is to expect these keys any more. No repository may be recorded to have one. */
export async function recordLost(repository: Repository, keys: string[]): Promise<void> {
  for (const batch of argumentBatches(keys.map((key) => `--key=${key}`)))
    await annex(repository, ['dead', ...batch]);
}

export interface AddUrlOptions {
  /** Keeps a torrent or a page with a video as it is, but also passes over special remotes. */
  raw?: boolean;
  /** Downloads nothing. */
  fast?: boolean;
  jobs?: number;
  onFile?(): void;
  onProgress?(key: string, bytes: number): void;
}

/** Makes and stages a file for each URL. `refusals` has git-annex's words for the paths that failed. */
export async function annexAddUrls(
  repository: Repository,
  files: { url: string; path: string }[],
  { raw, fast, jobs = 1, onFile, onProgress }: AddUrlOptions,
): Promise<{ refusals: Map<string, string>; stderr: string }> {
  const flags = [
    ...(raw ? ['--raw'] : []),
    ...(fast ? ['--fast'] : []),
    ...(jobs > 1 ? [`--jobs=${jobs}`] : []),
  ];
  const { records, stderr } = await annexJson(
    repository,
    ['addurl', ...flags, '--json-progress', '--batch', '-z', '--with-files'],
    { input: files.map(({ url, path }) => `${url} ${path}`).join('\0'), onRecord: onFile, onProgress },
  );
  const byInput = new Map(records.map((record) => [record.input?.[0], record]));
  const refusals = new Map<string, string>();
  for (const { url, path } of files) {
    const record = byInput.get(`${url} ${path}`);
    if (!record?.success) refusals.set(path, (record && recordText(record)) || stderr);
  }
  return { refusals, stderr };
}
