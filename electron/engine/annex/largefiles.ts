import picomatch from 'picomatch';

export interface FileFacts {
  path: string;
  size: number;
  isBinary(): boolean;
}

/** `null` is "only git-annex can tell". */
type Verdict = boolean | null;

const LENGTH_LIMIT = 2000;
const POWERS = 'bkmgtp';

function bytesOf(text: string): number {
  const [, amount, unit = '', binary] = /^([\d.]+)(?:([kmgtp])(ib|ibi|ebi)?|b|$)/i.exec(text) ?? [];
  return Number(amount) * (binary ? 1024 : 1000) ** Math.max(0, POWERS.indexOf(unit.toLowerCase()));
}

/** In git-annex's globs a star crosses folders. Many stars could take for ever to match, so those get no answer. */
function matches(glob: string, path: string): Verdict {
  if (glob === '' || glob.split('*').length > 4) return null;
  const flat = (text: string): string => text.replaceAll('/', '\u2215');
  return picomatch.isMatch(flat(path), flat(glob), {
    dot: true,
    nobrace: true,
    noextglob: true,
    nonegate: true,
  });
}

const not = (verdict: Verdict): Verdict => (verdict === null ? null : !verdict);
const or = (a: Verdict, b: Verdict): Verdict => (a || b ? true : a === null || b === null ? null : false);

function term(word: string, file: FileFacts): Verdict {
  const [, name = word, value = ''] = /^(\w+)=(.*)$/s.exec(word) ?? [];
  if (name === 'anything' || name === 'nothing') return name === 'anything';
  if (name === 'include') return matches(value, file.path);
  if (name === 'exclude') return not(matches(value, file.path));
  if (word === 'mimeencoding=binary') return file.isBinary();
  const bytes = bytesOf(value);
  if (Number.isNaN(bytes)) return null;
  return name === 'largerthan' ? file.size > bytes : name === 'smallerthan' ? file.size < bytes : null;
}

/** Whether an `annex.largefiles` expression sends a file to the annex. git-annex reads it from left to right. */
export function isLarge(expression: string, file: FileFacts): Verdict {
  if (expression.length > LENGTH_LIMIT) return null;
  const words = expression.match(/[()]|[^\s()]+/g) ?? [];
  let at = 0;
  const operand = (): Verdict => {
    const word = words[at++] ?? '';
    return word === '(' ? group() : word === 'not' ? not(operand()) : term(word, file);
  };
  const group = (): Verdict => {
    let verdict = operand();
    while (at < words.length && words[at] !== ')') {
      const joiner = words[at] === 'and' || words[at] === 'or' ? words[at++] : 'and';
      verdict = joiner === 'or' ? or(verdict, operand()) : not(or(not(verdict), not(operand())));
    }
    at++;
    return verdict;
  };
  return words.length === 0 ? true : group();
}
