import { LadingError } from '@shared/errors';
import { doubleShellBraces, isWord } from '@shared/run-text';
import { quote } from '@shared/shell';

export type Values = ReadonlyMap<string, string | string[]>;

/** Room for the paths of some hundred thousand inputs. */
const LONGEST_FILLED = 50_000_000;

export const BUILT_IN = ['inputs', 'outputs', 'pwd', 'dspath', 'tmpdir'];

/** Quotes a word for the shell that runs commands on this system. */
export function quoteHere(word: string): string {
  return process.platform === 'win32' ? `"${word.replaceAll('"', '""')}"` : quote(word);
}

function unknownPlaceholder(field: string, known: Iterable<string>): LadingError {
  const names = [...known].map((name) => `{${name}}`).join(', ');
  return new LadingError(
    'unknown-placeholder',
    `{${field}} is not a placeholder. Use one of ${names}, or write {{${field}}} to keep the braces.`,
  );
}

/** Python's `str.format`, as far as DataLad uses it: `{name}`, `{name[0]}` and doubled braces. */
export function fillIn(template: string, values: Values): string {
  let length = template.length;
  const counted = (text: string): string => {
    length += text.length;
    if (length <= LONGEST_FILLED) return text;
    throw new LadingError(
      'too-large',
      'With its placeholders filled in, this is longer than 50 million characters.',
    );
  };
  return template.replace(/\{\{|\}\}|\{([^{}]*)\}|[{}]/g, (token, field?: string) => {
    if (token === '{{' || token === '}}') return token.charAt(0);
    if (field === undefined)
      throw new LadingError('unknown-placeholder', `A single "${token}" must be doubled in: ${template}`);
    const [, name = '', index] = /^([^[!:]*)(?:\[(\d+)\])?(?:!s)?:?$/.exec(field) ?? [];
    const value = values.get(name);
    if (value === undefined) throw unknownPlaceholder(field, values.keys());
    if (index === undefined) return counted([value].flat().join(' '));
    const chosen = value[Number(index)];
    if (chosen !== undefined) return counted(chosen);
    throw new LadingError(
      'unknown-placeholder',
      `{${field}} names nothing: there are ${value.length} ${name}, and they count from 0.`,
    );
  });
}

/** As `fillIn`, but text that is no valid template stays as it is. */
export function fillInIfValid(template: string, values: Values): string {
  try {
    return fillIn(template, values);
  } catch {
    return template;
  }
}

/** DataLad's template for what a user typed. A word in braces that is no placeholder is taken for a slip. */
export function toTemplate(typed: string, known: string[]): string {
  return doubleShellBraces(typed, (name, field) => {
    if (known.includes(name)) return true;
    if (isWord(name)) throw unknownPlaceholder(field, known);
    return false;
  });
}
