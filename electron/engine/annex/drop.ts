import type { Repository } from '../git/repository';
import { annexJson, annexOnFiles } from './annex';
import { type AnnexRecord, recordText } from './records';

/** Content to drop. With a path, that file's own `annex.numcopies` and the required content rule count too. */
export interface Droppable {
  key: string;
  path?: string;
}

export type DropRule =
  /** Without looking for another copy. */
  | { force: true }
  /** By uuid: those to look at although they are trusted, and those that must not count. */
  | { force: false; semitrust: string[]; untrust: string[] };

/** Takes keys off a remote without looking for another copy. It returns what git-annex said of those that stay. */
export async function removeFromRemote(
  repository: Repository,
  remote: string,
  keys: string[],
): Promise<Map<string, string>> {
  const { records } = await annexJson(
    repository,
    ['drop', '--force', `--from=${remote}`, '--batch-keys', '-z'],
    {
      input: keys.join('\0'),
      removesContent: true,
    },
  );
  return new Map(
    records.flatMap((record) => (record.success ? [] : [[record.key ?? '', recordText(record)]])),
  );
}

/** `git annex drop`, here. It returns what git-annex said of each item. */
export async function annexDrop(
  repository: Repository,
  items: Droppable[],
  rule: DropRule,
  onDropped: (key?: string) => void,
  jobs?: number,
): Promise<string[]> {
  const flags = rule.force
    ? ['--force']
    : [
        ...rule.semitrust.map((uuid) => `--semitrust=${uuid}`),
        ...rule.untrust.map((uuid) => `--untrust=${uuid}`),
      ];
  const args = ['drop', ...flags, ...(jobs ? [`--jobs=${jobs}`] : [])];
  const options = {
    removesContent: true,
    onRecord: ({ success, key }: AnnexRecord): void => void (success && onDropped(key ?? undefined)),
  };
  const paths = items.flatMap(({ path }) => path ?? []);
  const keys = items.flatMap(({ key, path }) => (path === undefined ? key : []));
  const ofPaths = await annexOnFiles(repository, args, paths, options);
  const ofKeys =
    keys.length > 0
      ? (await annexJson(repository, [...args, '--batch-keys', '-z'], { input: keys.join('\0'), ...options }))
          .records
      : [];
  const said = (records: AnnexRecord[], field: 'file' | 'key'): Map<unknown, string> =>
    new Map(records.map((record) => [record[field], recordText(record)]));
  const [byPath, byKey] = [said(ofPaths, 'file'), said(ofKeys, 'key')];
  return items.map(({ key, path }) => (path === undefined ? byKey.get(key) : byPath.get(path)) ?? '');
}
