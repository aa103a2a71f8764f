import type { Repository } from '../git/repository';
import { task, throwIfCancelled } from '../runtime/task';
import { argumentBatches } from '../system/arguments';
import { PROXY_UNUSED } from '../system/private-address';
import { annex, annexJson } from './annex';
import { type Ignored, IgnoreWatch } from './auto-ignore';
import { keySize } from './keys';
import { type AnnexRecord, recordText } from './records';

// Commands with which git-annex asks a remote itself, whatever the logs say.

export type Presence = { state: 'present' | 'absent' } | { state: 'unknown'; reason: string };

export async function checkKey(
  repository: Repository,
  remote: string,
  key: string,
  env?: Record<string, string>,
): Promise<Presence> {
  const { failure, stderr } = await annex(repository, ['checkpresentkey', '--', key, remote], {
    env,
    expected: { unknown: { code: 100 }, absent: { code: 1 } },
  });
  // git-annex also ends with 1 when it fails before it has asked, but then it says why.
  if (failure === 'unknown' || (failure && stderr.replace(PROXY_UNUSED, '') !== ''))
    return { state: 'unknown', reason: stderr };
  return { state: failure ?? 'present' };
}

/** The keys that the remote is seen to have. In batch mode git-annex does not tell "absent" from "could not look". */
export async function confirmKeys(repository: Repository, remote: string, keys: string[]): Promise<string[]> {
  const answers: string[] = [];
  task().expect({ items: keys.length });
  await annex(repository, ['checkpresentkey', '--batch', '--', remote], {
    input: `${keys.join('\n')}\n`,
    onLine(line) {
      answers.push(line.trim());
      task().advance({ items: 1 });
    },
  });
  return keys.filter((_, index) => answers[index] === '1');
}

/** `unread` is also what damaged encrypted content gives. */
export type Reading = 'checksum' | 'size' | 'damaged' | 'unread';

function readingOf(record: AnnexRecord): Reading {
  if (record.success) return /checksum/.test(record.note ?? '') ? 'checksum' : 'size';
  const said = recordText(record);
  if (/Bad file (content|size)/.test(said)) return 'damaged';
  // It also fails content that is sound, where there are too few copies of it.
  return /checksum/.test(record.note ?? '') && /^\s*(Only \d+ of \d+|Only these untrusted)/m.test(said)
    ? 'checksum'
    : 'unread';
}

/**
 * Has git-annex read content in full: that of a remote, which it downloads, or else this clone's. What is damaged it
 * takes out of the annex. Content with a path takes one command for many.
 */
export async function readInFull(
  repository: Repository,
  remote: string | null,
  items: { key: string; path?: string }[],
): Promise<Map<string, Reading>> {
  const readings = new Map<string, Reading>();
  const read = (what: string[]): Promise<unknown> =>
    annexJson(repository, ['fsck', '--numcopies=1', ...(remote ? [`--from=${remote}`] : []), ...what], {
      onRecord(record) {
        readings.set(record.key ?? '', readingOf(record));
        task().advance({ bytes: keySize(record.key ?? '') ?? 0 });
      },
    }).catch(throwIfCancelled);
  for (const batch of argumentBatches(items.flatMap(({ path }) => path ?? []))) await read(['--', ...batch]);
  for (const { key } of items) if (!readings.has(key)) await read([`--key=${key}`]);
  return readings;
}

/** Asks the remote for every key, and corrects the location log where it is wrong. */
export async function correctLocationLog(repository: Repository, remote: string): Promise<void> {
  await annex(repository, ['fsck', '--fast', '--all', '--quiet', `--from=${remote}`], {
    expected: { corrected: { code: 1, text: /fsck: \d+ failed/ } },
  });
}

/** Has git-annex look whether a git remote has an annex. It writes `annex-uuid` or `annex-ignore` if it finds out. */
export async function probeRemote(repository: Repository, remote: string): Promise<void> {
  await annex(repository, ['info', '--fast', '--', remote], { expected: { 'no-uuid': { code: 1 } } });
}

/** The same for one remote, ignored or not, while the `others` are left alone. It returns all that git-annex said. */
export async function probeAlone(
  repository: Repository,
  remote: string,
  others: string[],
  { keepsIgnore }: { keepsIgnore: boolean },
): Promise<{ said: string; ignored?: Ignored }> {
  const settings = [remote, ...others].flatMap((name) =>
    ['annex-ignore', 'annex-ignore-auto'].flatMap((variable) => [
      '-c',
      `remote.${name}.${variable}=${variable === 'annex-ignore' && name !== remote}`,
    ]),
  );
  const { stderr } = await annex(repository, ['info', '--fast', ...settings, '--', remote], {
    keepsIgnore,
    expected: { 'no-uuid': { code: 1 } },
  });
  const watch = new IgnoreWatch();
  for (const line of stderr.split('\n')) watch.see(line);
  return { said: stderr, ignored: watch.found.find(({ name }) => name === remote) };
}
