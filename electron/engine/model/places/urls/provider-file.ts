import { LadingError } from '@shared/errors';

export const PROVIDER_FILE_LIMIT = 1024 * 1024;

/** Says which login a kind of URL needs. */
export interface Provider {
  matches(url: string): boolean;
  /** DataLad's `authentication_type`. */
  type: string;
  credential?: string;
  signUp?: string;
  /** The S3 server, if it is not the user's usual one. */
  endpoint?: string;
  /** Set if it is the dataset that says so, and not the user or Lading. */
  datasetFile?: string;
}

/** The sections of a file in the syntax of Python's configparser, where an indented line goes on with a value. */
export function parseProviderFile(text: string): Map<string, Map<string, string>> {
  const sections = new Map<string, Map<string, string>>();
  let section = new Map<string, string>();
  let last: { name: string; indent: number } | undefined;
  for (const line of text.replace(/^\uFEFF/, '').split(/\r?\n/)) {
    const content = line.trim();
    if (content === '' || content.startsWith('#') || content.startsWith(';')) continue;
    const indent = line.length - line.trimStart().length;
    const cut = content.search(/[=:]/);
    if (last && indent > last.indent) section.set(last.name, `${section.get(last.name)}\n${content}`);
    else if (content.startsWith('[') && content.endsWith(']')) {
      section = sections.get(content.slice(1, -1)) ?? new Map();
      sections.set(content.slice(1, -1), section);
      last = undefined;
    } else if (cut > 0) {
      last = { name: content.slice(0, cut).trim().toLowerCase(), indent };
      section.set(last.name, content.slice(cut + 1).trim());
    }
  }
  return sections;
}

/** A Python regular expression, matched from the start as `re.match` does. */
export function pythonPattern(source: string, file: string): RegExp {
  const body = source
    .replace(/^\(\?i\)/, '')
    .replace(/\\.|\(\?P<|\(\?P=(\w+)\)/g, (part, name?: string) =>
      name ? `\\k<${name}>` : ({ '(?P<': '(?<', '\\A': '^', '\\Z': '$' }[part] ?? part),
    );
  try {
    return new RegExp(`^(?:${body})`, source.startsWith('(?i)') ? 'i' : '');
  } catch {
    throw new LadingError('bad-provider', `The pattern ${source} in ${file} is not a regular expression.`);
  }
}
