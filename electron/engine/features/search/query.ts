import type { Hit } from '@shared/contract/search';
import { LadingError } from '@shared/errors';
import { globExpression, isGlob } from '../../model/globs';

const LONGEST_QUERY = 1000;
const STATES: Record<string, Hit['content']> = { here: 'here', absent: 'absent', git: 'git' };

/** All text in it is folded. */
type Condition =
  /** It must be somewhere in the path. */
  | { kind: 'word'; word: string }
  /** One without a `/` is matched against the name alone. */
  | { kind: 'glob'; glob: string; expression: RegExp }
  /** Both are included. */
  | { kind: 'size'; least: number; most: number }
  | { kind: 'content'; content: Hit['content'] }
  | { kind: 'field'; name: string; accepts(value: string): boolean };

export type Term = Condition & { excluded: boolean };

/** The cheapest to test come first. */
export type Query = Term[];
const BY_COST: Term['kind'][] = ['size', 'word', 'glob', 'content', 'field'];

/** The words that a match has. */
export function wordsOf(query: Query): string[] {
  return query.flatMap((term) => (term.kind === 'word' && !term.excluded ? term.word : []));
}

/** Case and the two ways to spell an accent make no difference. */
export function fold(text: string): string {
  return text.normalize().toLowerCase();
}

function refuse(why: string): never {
  throw new LadingError('bad-query', why);
}

function parseSize(text: string): number {
  const [, number, prefix = '', binary] =
    /^(\d+(?:\.\d+)?|\.\d+)\s*(?:([kmgt])(i)?)?(?:b|bytes?)?$/.exec(text) ?? [];
  if (!number) refuse(`"${text}" is not a size. Write one such as 500kB or 1.5GB.`);
  return Math.round(Number(number) * (binary ? 1024 : 1000) ** (prefix ? 'kmgt'.indexOf(prefix) + 1 : 0));
}

/** Values are text, not paths, so a `/` in one must not stop a star. */
function valueTest(relation: string, wanted: string): (value: string) => boolean {
  if (relation === '') return () => true;
  if (relation === '=') {
    const flat = (text: string): string => text.replaceAll('/', '\u2215');
    const expression = isGlob(wanted) ? globExpression(flat(wanted), true) : undefined;
    return (value) => fold(value) === wanted || !!expression?.test(flat(fold(value)));
  }
  const numeric = wanted !== '' && Number.isFinite(Number(wanted));
  return (value) => {
    const order = numeric ? Number(value) - Number(wanted) : fold(value).localeCompare(wanted);
    return (relation.startsWith('<') ? order < 0 : order > 0) || (relation.endsWith('=') && order === 0);
  };
}

function conditionOf(term: string): Condition {
  const [, state] = /^is:(.*)$/s.exec(term) ?? [];
  const [, sign, orEqual, size = ''] = /^size:?([<>])(=)?(.*)$/s.exec(term) ?? [];
  const [, name, relation = '', value = ''] =
    /^meta:([^<>=]*)(?:([<>]=?|=)(.*))?$/s.exec(term.replace(/^tag:/, 'meta:tag=')) ?? [];
  if (state !== undefined) {
    const content = Object.hasOwn(STATES, state) ? STATES[state] : undefined;
    return { kind: 'content', content: content ?? refuse('After is: comes here, absent or git.') };
  }
  if (sign) {
    const [bound, step] = [parseSize(size), orEqual ? 0 : 1];
    return sign === '>'
      ? { kind: 'size', least: bound + step, most: Number.POSITIVE_INFINITY }
      : { kind: 'size', least: 0, most: bound - step };
  }
  if (name === '') refuse('After meta: comes a field, such as meta:species=bat.');
  if (name !== undefined) return { kind: 'field', name, accepts: valueTest(relation, value) };
  return isGlob(term)
    ? { kind: 'glob', glob: term, expression: globExpression(term, true) }
    : { kind: 'word', word: term };
}

const PLAIN = /(?:"[^"]*"?|[^\s"])+/.source;
/** Spaces may stand around the sign of a comparison, and before a size's unit. */
const SIZE = /-?size:?\s*[<>]=?\s*[\d.]+(?:\s*(?:[kmgt]i?b?|b|bytes?))?(?!\S)/.source;
const COMPARISON = `${/-?(?:size:?\s*[<>]=?|meta:[^\s<>="]+\s*(?:[<>]=?|=(?=\s)(?<=\s=)))\s*/.source}(?:${PLAIN})?`;
const TERM = new RegExp([SIZE, COMPARISON, PLAIN].join('|'), 'g');

/**
 * Terms are separated by spaces, and double quotes keep spaces. A `-` before a term excludes what it matches.
 * A term that starts with a quote is plain text.
 */
export function parseQuery(text: string): Query {
  if (text.length > LONGEST_QUERY) refuse(`A search can have at most ${LONGEST_QUERY} characters.`);
  const typedTerms = fold(text).match(TERM) ?? [];
  const terms = typedTerms.flatMap((whole): Term[] => {
    const excluded = whole.startsWith('-');
    const typed = whole.slice(Number(excluded));
    const term = typed.replace(/"([^"]*)"?|\s/g, '$1');
    // A `-` alone is an exclusion that is still being typed.
    if (term === '') return [];
    return [{ excluded, ...(typed.startsWith('"') ? { kind: 'word', word: term } : conditionOf(term)) }];
  });
  return terms.sort((a, b) => BY_COST.indexOf(a.kind) - BY_COST.indexOf(b.kind));
}
