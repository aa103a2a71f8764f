import type { Parsed, Result } from '@shared/contract';
import type { Hit } from '@shared/contract/search';
import { baseName, joinPath } from '@shared/paths';
import { valuesOf } from '../../annex/metadata';
import { objectPath } from '../../annex/objects';
import type { TrackedFile } from '../../annex/tracked-files';
import { openDataset } from '../../model/dataset';
import { installedHierarchy, readableMember } from '../../model/hierarchy';
import { gitlinksOf, type Member } from '../../model/subdatasets';
import { inParallel } from '../../runtime/parallel';
import { catalogueOf } from './catalogue';
import { parseQuery, type Query } from './query';

/** From the best: the name is a word, starts with one, holds one, or only a folder does. Hidden files come after. */
const RANKS = 8;

interface Found extends Member {
  /** The best of each rank. */
  ranked: TrackedFile[][];
  total: number;
  bytes: number;
}

function rankOf(path: string, words: string[]): number {
  const name = path.lastIndexOf('/') + 1;
  let rank = 3;
  for (const word of words) {
    const at = path.indexOf(word, name);
    if (at === name) rank = Math.min(rank, (path[at + word.length] ?? '.') === '.' ? 0 : 1);
    else if (at > name) rank = Math.min(rank, 2);
  }
  return path.startsWith('.') || path.includes('/.') ? rank + 4 : rank;
}

async function searchMember(
  member: Member,
  { words, globs, content, size, fields }: Query,
  limit: number,
): Promise<Found> {
  const catalogue = await catalogueOf(member);
  const { files, paths } = catalogue;
  let indices: number[] = [];
  for (let index = 0; index < paths.length; index++) {
    const path = paths[index] ?? '';
    if (
      words.every((word) => path.includes(word)) &&
      globs.every(({ expression, onName }) => expression.test(onName ? baseName(path) : path))
    )
      indices.push(index);
  }
  const keep = (test: (file: TrackedFile) => boolean): void => {
    indices = indices.filter((index) => test(files[index] as TrackedFile));
  };
  if (size) keep((file) => file.size !== null && file.size >= size[0] && file.size <= size[1]);
  if (content === 'git') keep(({ key }) => key === null);
  else if (content && indices.length > 0) {
    const present = await catalogue.presentKeys();
    keep(({ key }) => key !== null && present.has(key) === (content === 'here'));
  }
  if (fields.length > 0 && indices.length > 0) {
    const metadata = await catalogue.metadata();
    keep(({ key }) =>
      fields.every(({ name, accepts }) => valuesOf(metadata.get(key ?? ''), name).some(accepts)),
    );
  }
  const ranked = Array.from({ length: RANKS }, (): TrackedFile[] => []);
  let bytes = 0;
  for (const index of indices) {
    const file = files[index] as TrackedFile;
    const peers = ranked[rankOf(paths[index] ?? '', words)] ?? [];
    if (peers.length < limit) peers.push(file);
    bytes += file.size ?? 0;
  }
  return { ...member, ranked, total: indices.length, bytes };
}

async function search(params: Parsed<'search.paths'>, limit = Number.POSITIVE_INFINITY): Promise<Found[]> {
  const query = parseQuery(params.text);
  return inParallel(
    await installedHierarchy(openDataset(params.dataset), undefined, readableMember),
    (member) => searchMember(member, query, limit),
  );
}

function hitOf({ dataset, prefix }: Member, { path, size, key }: TrackedFile): Hit {
  return {
    path: joinPath(prefix, path),
    size,
    content: key === null ? 'git' : objectPath(dataset, key) ? 'here' : 'absent',
  };
}

export async function searchFiles(params: Parsed<'search.files'>): Promise<Result<'search.files'>> {
  const found = await search(params, params.limit);
  const result: Result<'search.files'> = { hits: [], total: 0, bytes: 0, notInstalled: 0 };
  for (let rank = 0; rank < RANKS; rank++) {
    for (const member of found)
      for (const file of member.ranked[rank] ?? [])
        if (result.hits.length < params.limit) result.hits.push(hitOf(member, file));
  }
  const searched = new Set(found.map(({ prefix }) => prefix));
  for (const { dataset, prefix, total, bytes } of found) {
    result.total += total;
    result.bytes += bytes;
    for (const { path } of await gitlinksOf(dataset))
      if (!searched.has(joinPath(prefix, path))) result.notInstalled++;
  }
  return result;
}

export async function searchPaths(params: Parsed<'search.paths'>): Promise<Result<'search.paths'>> {
  const paths = (await search(params)).flatMap(({ prefix, ranked }) =>
    ranked.flat().map(({ path }) => joinPath(prefix, path)),
  );
  return { paths };
}
