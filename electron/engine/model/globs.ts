import { LadingError } from '@shared/errors';
import { cleanPath, parentPath } from '@shared/paths';
import picomatch from 'picomatch';
import { requireShort } from '../formats/glob-pattern';
import { spellOutFolders } from './brace-paths';

/** Matching backtracks, so its time grows as a power of these. */
const MOST_STARS_IN_A_NAME = 6;
const MOST_BRACES = 20;

/** What lies between the first `open` and the last `close`. */
function between(text: string, open: string, close: string): string {
  const from = text.indexOf(open) + 1;
  return from > 0 ? text.slice(from, Math.max(from, text.lastIndexOf(close))) : '';
}

export function isGlob(text: string): boolean {
  return /[*?]/.test(text) || between(text, '[', ']') !== '' || /,|\.\./.test(between(text, '{', '}'));
}

/** `{01..12}` as a shell reads it; picomatch would make a character class of it. */
function expandRange(from: string, to: string): string {
  if (!/^\d+$/.test(from + to)) return `[${from}-${to}]`;
  const [low, high] = [Math.min(+from, +to), Math.max(+from, +to)];
  if (high - low > 10_000) throw new LadingError('bad-glob', `The range {${from}..${to}} is too long.`);
  const width = /^0\d/.test(from) ? from.length : 0;
  return `(?:${Array.from({ length: high - low + 1 }, (_, step) => String(low + step).padStart(width, '0')).join('|')})`;
}

/** A shell's pattern as a regular expression for a whole path. `loose` also matches hidden names and either case. */
export function globExpression(glob: string, loose = false): RegExp {
  const tooWild = requireShort(glob)
    .split('/')
    .some((name) => (name.match(/\*+/g)?.length ?? 0) > MOST_STARS_IN_A_NAME);
  if (
    tooWild ||
    glob.split('**').length > MOST_STARS_IN_A_NAME + 1 ||
    glob.split('{').length > MOST_BRACES + 1
  ) {
    throw new LadingError('bad-glob', `The pattern "${glob.slice(0, 80)}" has too many stars or braces.`);
  }
  // picomatch reads these as it would in a regular expression, but they are common in file names.
  const escaped = glob.replace(/\\.|[()|"+]/gs, (text) => (text.length === 1 ? `\\${text}` : text));
  return picomatch.makeRe(escaped, {
    dot: loose,
    flags: loose ? 'si' : 's',
    posix: true,
    nonegate: true,
    noextglob: true,
    fastpaths: false,
    strictSlashes: true,
    windows: false,
    expandRange,
  });
}

/** The folders through which a pattern can lead. */
interface Way {
  /** One for each name, up to the first that can span several. */
  leading: RegExp[];
  unbounded: boolean;
}

interface Pattern {
  glob: string;
  whole: RegExp;
  ways: Way[];
}

function wayOf(glob: string): Way {
  // An empty alternative leaves an empty name.
  const names = glob.split('/').filter(Boolean);
  const spanning = names.findIndex(
    (name) => name.includes('**') || name.split('{').length !== name.split('}').length,
  );
  return {
    leading: (spanning < 0 ? names : names.slice(0, spanning)).map((name) => globExpression(name)),
    unbounded: spanning >= 0,
  };
}

function compile(glob: string): Pattern {
  return { glob, whole: globExpression(glob), ways: spellOutFolders(glob).map(wayOf) };
}

/** Patterns and plain paths together. Each also matches the path that it spells, so a pasted list needs no escaping. */
export class Globs {
  private readonly unused: Set<string>;
  private readonly literal: Set<string>;
  private readonly aboveLiteral = new Set<string>();
  private readonly patterns: Pattern[];
  private readonly ways: Way[];

  constructor(globs: string[]) {
    if (globs.includes('')) throw new LadingError('bad-glob', 'A pattern is empty.');
    this.literal = new Set(globs.map(requireShort).map(cleanPath));
    this.unused = new Set(this.literal);
    this.patterns = [...this.literal].filter(isGlob).map(compile);
    this.ways = this.patterns.flatMap(({ ways }) => ways);
    for (const path of this.literal) {
      for (let folder = parentPath(path); folder !== ''; folder = parentPath(folder))
        this.aboveLiteral.add(folder);
    }
  }

  matches(path: string): boolean {
    let found = this.literal.has(path);
    if (found) this.unused.delete(path);
    for (const { glob, whole } of this.patterns) {
      if (!whole.test(path)) continue;
      this.unused.delete(glob);
      found = true;
    }
    return found;
  }

  /** Whether anything inside the folder could match, whatever it holds. */
  canMatchBelow(folder: string): boolean {
    const names = folder.split('/');
    return (
      this.aboveLiteral.has(folder) ||
      this.ways.some(
        ({ leading, unbounded }) =>
          (unbounded || names.length < leading.length) &&
          names.every((name, index) => leading[index]?.test(name) ?? true),
      )
    );
  }

  /** Those that `matches` has not yet found a path for. */
  unmatched(): string[] {
    return [...this.unused];
  }
}
