import { baseName } from '@shared/paths';
import { valuesOf } from '../../annex/metadata';
import type { Catalogue } from './catalogue';
import { type Listing, nameStart } from './listing';
import { type Query, type Term, wordsOf } from './query';

/** From the best: the name is a word, starts with one, holds one, or only a folder does. Hidden files come after. */
export const RANKS = 8;
const IN_A_FOLDER = 3;
const HIDDEN = 4;

/** It must be asked about files in their order. */
type Test = (index: number) => boolean;

/** Where a file's name first has `word`, or -1. All names are one text, so those without it are passed at once. */
function finder(listing: Listing, word: string): (index: number) => number {
  const { names, nameEnds } = listing;
  let next = word.includes('\0') ? names.length : -1;
  return (index) => {
    const start = nameStart(listing, index);
    if (next < start) {
      next = names.indexOf(word, start);
      if (next < 0) next = names.length;
    }
    return next <= (nameEnds[index] ?? 0) ? next : -1;
  };
}

/** Asks about each folder once. */
function byFolder({ folders, listing: { folderOf } }: Catalogue, test: (folder: string) => boolean): Test {
  const answers = new Uint8Array(folders.length);
  return (index) => {
    const folder = folderOf[index] ?? 0;
    answers[folder] ||= test(folders[folder] ?? '') ? 1 : 2;
    return answers[folder] === 1;
  };
}

function wordTest(catalogue: Catalogue, word: string): Test {
  const { listing } = catalogue;
  const inFolder = byFolder(catalogue, (folder) => folder.includes(word));
  const cut = word.lastIndexOf('/') + 1;
  if (cut === 0) {
    const find = finder(listing, word);
    return (index) => inFolder(index) || find(index) >= 0;
  }
  const [head, tail] = [word.slice(0, cut), word.slice(cut)];
  const leadsOn = byFolder(catalogue, (folder) => folder.endsWith(head) && !tail.includes('\0'));
  return (index) =>
    inFolder(index) || (leadsOn(index) && listing.names.startsWith(tail, nameStart(listing, index)));
}

function globTest(catalogue: Catalogue, { glob, expression }: Extract<Term, { kind: 'glob' }>): Test {
  const { listing, folders } = catalogue;
  const { names, nameEnds, folderOf } = listing;
  const [, text, last] = /^\*([^*?[\]{}\\/\0]*)(\*?)$/.exec(glob) ?? [];
  if (text !== undefined && !last) return (index) => names.endsWith(text, nameEnds[index]);
  if (text) {
    const find = finder(listing, text);
    return (index) => find(index) >= 0;
  }
  // What a pattern spells out must be in the path, and that is far quicker to see.
  const spelt = glob
    .replace(/[[{\\].*/s, '')
    .split(/[*?/]/)
    .filter((piece) => piece.length > 1)
    .map((piece) => wordTest(catalogue, piece));
  const onName = !glob.includes('/');
  return (index) => {
    for (let at = 0; at < spelt.length; at++) if (!(spelt[at] as Test)(index)) return false;
    const name = names.slice(nameStart(listing, index), nameEnds[index]);
    return expression.test(onName ? name : folders[folderOf[index] ?? 0] + name);
  };
}

async function testOf(catalogue: Catalogue, term: Term): Promise<Test> {
  const { sizes, annexed } = catalogue.listing;
  switch (term.kind) {
    case 'word':
      return wordTest(catalogue, term.word);
    case 'glob':
      return globTest(catalogue, term);
    case 'size':
      return (index) => (sizes[index] ?? 0) >= term.least && (sizes[index] ?? 0) <= term.most;
    case 'content': {
      if (term.content === 'git') return (index) => annexed[index] === 0;
      const [presence, wanted] = [await catalogue.presence(), term.content === 'here'];
      return (index) => annexed[index] === 1 && (presence[index] === 1) === wanted;
    }
    case 'field': {
      const metadata = await catalogue.metadata();
      return (index) => metadata.has(index) && valuesOf(metadata.get(index), term.name).some(term.accepts);
    }
  }
}

// The loops over files stand in functions of their own, since V8 makes less of a loop in an async function.

function positions(count: number): Uint32Array {
  const indices = new Uint32Array(count);
  for (let index = 0; index < count; index++) indices[index] = index;
  return indices;
}

function narrow(indices: Uint32Array, test: Test, excluded: boolean): Uint32Array {
  let count = 0;
  for (let at = 0; at < indices.length; at++) {
    const index = indices[at] as number;
    if (test(index) !== excluded) indices[count++] = index;
  }
  return indices.subarray(0, count);
}

/** The positions of the files that match, in order. */
export async function matchFiles(catalogue: Catalogue, query: Query): Promise<Uint32Array> {
  let indices = positions(catalogue.listing.sizes.length);
  for (const term of query)
    if (indices.length > 0) indices = narrow(indices, await testOf(catalogue, term), term.excluded);
  return indices;
}

/** Of a word found at `at` in the name that starts at `start`. */
function rankIn(text: string, start: number, at: number, word: string): number {
  if (at !== start) return at > start ? 2 : IN_A_FOLDER;
  const after = text[at + word.length] ?? '\0';
  return after === '.' || after === '\0' ? 0 : 1;
}

const isHidden = (path: string): boolean => path.startsWith('.') || path.includes('/.');

/** It must be asked about files in their order. */
export function fileRanks(catalogue: Catalogue, query: Query): (index: number) => number {
  const { listing } = catalogue;
  const finders = wordsOf(query).map((word) => ({ word, find: finder(listing, word) }));
  const inHidden = byFolder(catalogue, isHidden);
  return (index) => {
    const start = nameStart(listing, index);
    let rank = IN_A_FOLDER;
    for (let at = 0; at < finders.length; at++) {
      const { word, find } = finders[at] as (typeof finders)[number];
      rank = Math.min(rank, rankIn(listing.names, start, find(index), word));
    }
    return listing.names[start] === '.' || inHidden(index) ? rank + HIDDEN : rank;
  };
}

/** No file of the catalogue has a better rank than this, which takes far less to find than each file's. */
export function bestPossibleRank({ listing: { names } }: Catalogue, query: Query): number {
  const startsName = (text: string): boolean => names.startsWith(text) || names.includes(`\0${text}`);
  const ranks = wordsOf(query).map((word) => {
    if (!names.includes(word)) return IN_A_FOLDER;
    if (!startsName(word)) return 2;
    return startsName(`${word}.`) || startsName(`${word}\0`) ? 0 : 1;
  });
  return Math.min(IN_A_FOLDER, ...ranks);
}

/** A folder has no content, size or metadata. */
export const mayMatchFolders = (query: Query): boolean =>
  query.every(({ kind, excluded }) => excluded || kind === 'word' || kind === 'glob');

/**
 * The rank of a folder, given by its folded path; `undefined` unless it matches. Its own name must be among what matches,
 * or each folder below a match would be one too.
 */
export function folderRanks(query: Query): (path: string) => number | undefined {
  const wanted = query.filter(({ excluded }) => !excluded);
  const hasGlob = wanted.some(({ kind }) => kind === 'glob');
  const lastNames = wordsOf(query).map((word) => baseName(word.replace(/\/$/, '')));
  const matches = (term: Term, path: string): boolean =>
    term.kind === 'word'
      ? path.includes(term.word) || (term.word.endsWith('/') && `${path}/`.endsWith(term.word))
      : term.kind === 'glob' && term.expression.test(term.glob.includes('/') ? path : baseName(path));
  return (path) => {
    const start = path.lastIndexOf('/') + 1;
    let rank = hasGlob ? 2 : IN_A_FOLDER;
    for (const word of lastNames)
      if (word) rank = Math.min(rank, rankIn(path, start, path.indexOf(word, start), word));
    if (rank === IN_A_FOLDER || query.some((term) => matches(term, path) === term.excluded)) return undefined;
    return isHidden(path) ? rank + HIDDEN : rank;
  };
}
