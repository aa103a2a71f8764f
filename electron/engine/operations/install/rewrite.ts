import { LadingError } from '@shared/errors';
import type { Config } from '../../git/config';

const PREFIX = 'datalad.clone.url-substitute.';

/** Each gives the rewritten address, or nothing if it does not apply. A user's rule of the same label replaces it. */
const BUILT_IN: Record<string, (source: string) => string | undefined> = {
  // GitHub has no folders, so `org/a/b` is published as `org/a-b`.
  github(source) {
    const [, owner, path] = /^https?:\/\/github\.com\/([^/]+)\/(.+)$/.exec(source) ?? [];
    const name = path?.replace(/(\/\.git)?\/*$/, '').replace(/[/\\]+/g, '-');
    return name && `https://github.com/${owner}/${name.replace(/(\s|%20|%2520)+/g, '_')}`;
  },
  osf(source) {
    const id = /^https:\/\/osf\.io\/([^/]+)\/*$/.exec(source)?.[1];
    return id && `osf://${id}`;
  },
};

/** `,pattern,replacement` in Python's syntax; the first character is the delimiter. */
function parseRule(key: string, rule: string): { pattern: RegExp; replacement: string } {
  const [, pattern, replacement, extra] = rule.split(rule.charAt(0));
  try {
    if (pattern === undefined || replacement === undefined || extra !== undefined) throw new SyntaxError();
    return {
      pattern: new RegExp(pattern.replaceAll('(?P<', '(?<'), 'g'),
      replacement: replacement
        .replaceAll('$', '$$$$')
        .replace(/\\(?:(\d\d?)|g<(\d+)>|g<(\w+)>|\\)/g, (_, short?: string, long?: string, name?: string) => {
          const group = short ?? long;
          if (group) return group === '0' ? '$&' : `$${group.padStart(2, '0')}`;
          return name ? `$<${name}>` : '\\';
        }),
    };
  } catch {
    throw new LadingError(
      'bad-setting',
      `The git setting ${key} is not of the form ",pattern,replacement": ${rule}`,
    );
  }
}

/** The source as each series of rules whose first pattern fits rewrites it; unchanged if none does. */
export function substitute(config: Config, source: string): string[] {
  const own = config.keys().filter((key) => key.startsWith(PREFIX));
  const rewritten = own.map((key) => {
    const rules = config.all(key).map((rule) => parseRule(key, rule));
    if (!rules[0] || source.search(rules[0].pattern) !== 0) return undefined;
    return rules.reduce((text, { pattern, replacement }) => text.replace(pattern, replacement), source);
  });
  for (const [label, rewrite] of Object.entries(BUILT_IN))
    if (!own.includes(PREFIX + label)) rewritten.push(rewrite(source));
  const found = rewritten.filter((text): text is string => !!text);
  return found.length > 0 ? [...new Set(found)] : [source];
}
