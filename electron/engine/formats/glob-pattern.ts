import { LadingError } from '@shared/errors';

// Python's glob rules, which DataLad's records assume: `*`, `?`, `[..]` and `**`; no `{a,b}`, and no backslash escapes.

export const LONGEST_PATTERN = 4096;

export function requireShort(pattern: string): string {
  if (pattern.length <= LONGEST_PATTERN) return pattern;
  throw new LadingError(
    'bad-glob',
    `The pattern "${pattern.slice(0, 80)}…" is longer than ${LONGEST_PATTERN} characters.`,
  );
}

export function hasWildcard(pattern: string): boolean {
  return /[*?[]/.test(pattern);
}

const literal = (text: string): string => text.replace(/[\\^$.*+?()[\]{}|/]/g, '\\$&');
const member = (character: string): string => `\\u{${(character.codePointAt(0) ?? 0).toString(16)}}`;

function characterClass(body: string): string {
  const negated = body.startsWith('!');
  const members = (negated ? body.slice(1) : body).replace(
    /(.)(?:-(.))?/gsu,
    (_, from: string, to?: string) =>
      to === undefined ? member(from) : from > to ? '' : `${member(from)}-${member(to)}`,
  );
  return negated ? `[^/${members}]` : `[${members}]`;
}

/** A test for one name of a path. A wildcard passes over names that start with a dot. */
export function nameMatcher(pattern: string): (name: string) => boolean {
  const pieces = [''];
  for (const [token, set] of requireShort(pattern).matchAll(/\*+|\[(!.[^\]]*|[^!][^\]]*)\]|./gsu)) {
    if (token.startsWith('*')) pieces.push('');
    else pieces[pieces.length - 1] += set ? characterClass(set) : token === '?' ? '.' : literal(token);
  }
  // A lookahead does not backtrack, so `*a*a*a*a*b` takes no longer than its length.
  const source = pieces.map((piece, index) =>
    index === 0 ? piece : index === pieces.length - 1 ? `.*${piece}` : `(?=(.*?${piece}))\\${index}`,
  );
  const expression = new RegExp(`^${source.join('')}$`, 'su');
  return (name) => (pattern.startsWith('.') || !name.startsWith('.')) && expression.test(name);
}
