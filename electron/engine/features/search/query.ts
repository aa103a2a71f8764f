import type { Hit } from '@shared/contract/search';
import { LadingError } from '@shared/errors';
import { globExpression, isGlob } from '../../model/globs';

const LONGEST_QUERY = 1000;
const STATES: Record<string, Hit['content']> = { here: 'here', absent: 'absent', git: 'git' };

export interface Query {
  /** Folded; each must be somewhere in the path. */
  words: string[];
  /** One without a `/` is matched against the name alone. */
  globs: { expression: RegExp; onName: boolean }[];
  content?: Hit['content'];
  /** Both included. */
  size?: [least: number, most: number];
  fields: { name: string; accepts(value: string): boolean }[];
}

/** Case and the two ways to spell an accent make no difference. */
export function fold(text: string): string {
  return text.normalize().toLowerCase();
}

function refuse(why: string): never {
  throw new LadingError('bad-query', why);
}

function parseSize(text: string): number {
  const [, number, prefix = '', binary] = /^(\d+(?:\.\d+)?) ?(?:([kmgt])(i)?)?b?$/.exec(text) ?? [];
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

function addTerm(query: Query, term: string): void {
  const [, state] = /^is:(.*)$/s.exec(term) ?? [];
  const [, sign, orEqual, size = ''] = /^size:?([<>])(=)?(.*)$/s.exec(term) ?? [];
  const [, name, relation = '', value = ''] =
    /^meta:([^<>=]*)(?:([<>]=?|=)(.*))?$/s.exec(term.replace(/^tag:/, 'meta:tag=')) ?? [];
  if (state !== undefined) {
    query.content = Object.hasOwn(STATES, state)
      ? STATES[state]
      : refuse('After is: comes here, absent or git.');
  } else if (sign) {
    const [least, most] = query.size ?? [0, Number.POSITIVE_INFINITY];
    const step = orEqual ? 0 : 1;
    query.size =
      sign === '>'
        ? [Math.max(least, parseSize(size) + step), most]
        : [least, Math.min(most, parseSize(size) - step)];
  } else if (name !== undefined) {
    if (name === '') refuse('After meta: comes a field, such as meta:species=bat.');
    query.fields.push({ name, accepts: valueTest(relation, value) });
  } else if (isGlob(term))
    query.globs.push({ expression: globExpression(term, true), onName: !term.includes('/') });
  else query.words.push(term);
}

/** Terms are separated by spaces, and double quotes keep spaces. A term that starts with a quote is plain text. */
export function parseQuery(text: string): Query {
  if (text.length > LONGEST_QUERY) refuse(`A search can have at most ${LONGEST_QUERY} characters.`);
  const query: Query = { words: [], globs: [], fields: [] };
  for (const typed of fold(text).match(/(?:"[^"]*"?|[^\s"])+/g) ?? []) {
    const term = typed.replaceAll('"', '');
    if (typed.startsWith('"')) query.words.push(term);
    else addTerm(query, term);
  }
  return query;
}
