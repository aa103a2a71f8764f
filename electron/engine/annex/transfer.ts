import { remoteSettings } from '../git/remote-settings';
import type { WorkTree } from '../git/repository';
import { annex, annexJson } from './annex';
import { KeyProgress } from './key-progress';
import { keySize } from './keys';
import type { AnnexRecord } from './records';

export const TRANSFERS_AT_ONCE = 4;

export function totalSize(keys: Iterable<string>): number {
  let bytes = 0;
  for (const key of keys) bytes += keySize(key) ?? 0;
  return bytes;
}

export interface Transfers {
  /** By key. One that needed nothing has no record. */
  records: Map<string, AnnexRecord>;
  stderr: string;
}

export interface TransferOptions {
  jobs?: number;
  /** The caller's own, where it may try again: a key that fails is then left for it to settle. */
  progress?: KeyProgress;
}

/** Advances the job's progress; the caller announces the work with `expect`. */
async function transferKeys(
  dataset: WorkTree,
  args: string[],
  keys: string[],
  { jobs = TRANSFERS_AT_ONCE, progress: shared }: TransferOptions = {},
): Promise<Transfers> {
  const records = new Map<string, AnnexRecord>();
  if (keys.length === 0) return { records, stderr: '' };
  const progress = shared ?? new KeyProgress();
  const settle = (key: string, arrived: boolean): void => {
    if (arrived || !shared) progress.settle(key, arrived);
  };
  const parallel = Math.min(jobs, keys.length) > 1 ? [`--jobs=${Math.min(jobs, keys.length)}`] : [];
  const { stderr } = await annexJson(
    dataset,
    [...args, '--json-progress', ...parallel, '--batch-keys', '-z'],
    {
      input: keys.join('\0'),
      onProgress: (key, bytes) => progress.reach(key, bytes),
      onRecord(record) {
        const key = record.key ?? record.input?.[0] ?? '';
        records.set(key, record);
        settle(key, record.success);
      },
    },
  );
  for (const key of keys) if (!records.has(key)) settle(key, false);
  return { records, stderr };
}

/** Gets content from one remote, or from wherever git-annex finds it. */
export function receiveKeys(
  dataset: WorkTree,
  keys: string[],
  { from, ...options }: TransferOptions & { from?: string },
): Promise<Transfers> {
  return transferKeys(dataset, ['get', ...(from ? [`--from=${from}`] : [])], keys, options);
}

/** Gets and verifies content from a repository on this machine, which is a remote for this one command. */
export function receiveKeysFrom(
  dataset: WorkTree,
  source: { root: string; uuid: string | undefined },
  keys: string[],
): Promise<Transfers> {
  const name = 'lading-copy-source';
  const settings = remoteSettings(name, {
    url: source.root,
    ...(source.uuid && { 'annex-uuid': source.uuid }),
  });
  const options = Object.entries(settings).flatMap((setting) => ['-c', setting.join('=')]);
  return transferKeys(dataset, ['get', ...options, `--from=${name}`], keys);
}

/** Without --fast, git-annex asks the remote before each transfer and corrects the log. */
export function copyKeysTo(
  dataset: WorkTree,
  remote: string,
  keys: string[],
  jobs?: number,
): Promise<Transfers> {
  return transferKeys(dataset, ['copy', `--to=${remote}`], keys, { jobs });
}

/** Sends a key without asking whether the remote has it. Returns whether it went. */
export async function sendKeyAgain(dataset: WorkTree, remote: string, key: string): Promise<boolean> {
  const args = ['transferkey', `--to=${remote}`, '--', key];
  return !(await annex(dataset, args, { expected: { failed: { code: 1 } } })).failure;
}

/** Makes a remote with `exporttree=yes` hold the files of a commit under their names. */
export function exportTree(
  dataset: WorkTree,
  remote: string,
  commit: string,
): Promise<{ records: AnnexRecord[]; stderr: string }> {
  return annexJson(dataset, ['export', `--to=${remote}`, commit]);
}
