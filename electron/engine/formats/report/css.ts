const ESCAPE = /\\([\da-f]{1,6})\s?|\\([g-z(])/gi;
const ADDRESS = /\b(?:url|src|image-set|image)\(\s*("[^"]*"?|'[^']*'?|[^)]*)[^)]*\)?/gi;

/**
 * A style sheet, or the value of a `style`, that loads nothing. Only images that it holds itself stay.
 * The page's security policy would refuse the others too.
 */
export function withoutAddresses(css: string, onLeftOut: () => void): string {
  // An escape can spell a function's name.
  const plain = css.replace(ESCAPE, (written, code?: string, letter?: string) => {
    const meant = letter ?? String.fromCharCode(Math.min(0xff, Number.parseInt(code ?? '', 16)));
    return /[a-z-]/i.test(meant) ? meant : written;
  });
  return plain
    .replace(/@font-face\s*\{[^}]*\}?/gi, ' ')
    .replace(/@import[^;("']*(?:\([^)]*\)?|"[^"]*"?|'[^']*'?)?[^;]*;?/gi, () => {
      onLeftOut();
      return ' ';
    })
    .replace(ADDRESS, (written, address: string) => {
      if (/^url/i.test(written) && /^["']?data:image\//i.test(address)) return written;
      onLeftOut();
      return 'none ';
    });
}
