/** The heading that a README begins with, in Markdown or reStructuredText, without its marks. */
export function firstHeading(text: string): string | null {
  const [first = '', second = ''] = text.trimStart().split(/\r\n?|\n/, 2);
  const heading = /^#{1,6}\s/.test(first)
    ? first.replace(/^#+|\s#+\s*$/g, '')
    : /^(=|-){3,}\s*$/.test(second) && first;
  const plain = (heading || '').replace(/!\[[^\]]*\]\([^)]*\)/g, '').replace(/\[([^\]]*)\]\([^)]*\)/g, '$1');
  return plain.replace(/[*`]|<[^>]*>/g, '').trim() || null;
}

/** Headings that name a part of the text, and not the dataset. */
export const isGeneric = (heading: string): boolean =>
  /^(read ?me|overview|introduction|description|summary|about|contents?|data(set)?)\W*$/i.test(heading);
