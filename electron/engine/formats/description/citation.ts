import type { Stated } from '@shared/contract/description';
import { doiLink } from '@shared/doi';

type Facts = Pick<Stated, 'title' | 'authors' | 'year' | 'doi' | 'url'> & { version?: string | null };

const sentence = (text: string): string => (/[.?!]$/.test(text) || text === '' ? text : `${text}.`);

/** Close to the APA's style, with the names as they are given. A work that appeared in a `journal` is no data set. */
export function citationOf(
  { title, authors, year, version, doi, url }: Facts,
  journal?: string,
): string | null {
  if (!title) return null;
  const who = [authors.join(authors.some((name) => name.includes(',')) ? '; ' : ', '), year && `(${year})`];
  const what = [title, version && `(Version ${version})`, journal === undefined && '[Data set]'];
  const [first, second] = [who, what].map((parts) => sentence(parts.filter(Boolean).join(' ')));
  return [
    ...(authors.length > 0 ? [first, second] : [second, first]),
    sentence(journal ?? ''),
    doiLink(doi ?? '') ?? url,
  ]
    .filter(Boolean)
    .join(' ');
}
