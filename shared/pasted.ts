import { folderNameFor, LONGEST_SOURCE, percentDecoded } from './address';
import { LadingError } from './errors';

export interface Resolved {
  source: string;
  name: string;
  version: string | null;
}

// Both archives publish each of their datasets as a DataLad dataset on GitHub.

const openNeuro = (id: string, version?: string): Resolved => ({
  source: `https://github.com/OpenNeuroDatasets/${id.toLowerCase()}`,
  name: id.toLowerCase(),
  version: version ?? null,
});

const dandi = (id: string, version?: string): Resolved => ({
  source: `https://github.com/dandisets/${id}`,
  name: id,
  // The draft is the repository's own branch.
  version: version && version.toLowerCase() !== 'draft' ? version : null,
});

function repositoryOn(host: string, repository: string, version?: string): Resolved {
  const source = `https://${host}/${repository}`;
  return { source, name: folderNameFor(source), version: version ? percentDecoded(version) : null };
}

const gitHub = (repository: string, version?: string): Resolved =>
  repositoryOn('github.com', repository, version);
const gin = (repository: string, version?: string): Resolved =>
  repositoryOn('gin.g-node.org', repository, version);

function inCollection(folder: string): Resolved {
  const source = `///${percentDecoded(folder).split('/').filter(Boolean).join('/')}`;
  return { source, name: folderNameFor(source), version: null };
}

const WEB = String.raw`(?:https?://)?(?:www\.)?`;
const DOI = String.raw`(?:doi:\s*|${WEB}(?:dx\.)?doi\.org/)?`;
const QUERY = '(?:[?#].*)?';
const REST = '(?:[/?#].*)?';
const PART = String.raw`[^/?#\s]+`;
const REPOSITORY = String.raw`([\w.-]+/[\w.-]+)`;
const DANDISET = String.raw`(\d{6})(?:[/@](draft|\d+\.\d+\.\d+))?`;
const GITHUB = String.raw`${WEB}github\.com/${REPOSITORY}`;
const GIN = String.raw`${WEB}gin\.g-node\.org/${REPOSITORY}`;

const FORMS: [pattern: string, resolve: (name: string, version?: string) => Resolved][] = [
  [String.raw`(?:openneuro:?\s+)?(ds\d{6})(?:[:@]v?(\d[\d.]*))?`, openNeuro],
  [String.raw`${DOI}10\.18112(?:/|%2F)openneuro\.(ds\d{6})(?:\.v(\d+(?:\.\d+)*))?[./]?${QUERY}`, openNeuro],
  [String.raw`${WEB}openneuro\.org/datasets/(ds\d{6})(?:/versions/(${PART}))?${REST}`, openNeuro],
  [String.raw`(?:${WEB}identifiers\.org/)?dandi:\s*${DANDISET}/?`, dandi],
  [`dandi://dandi/${DANDISET}${REST}`, dandi],
  [String.raw`${DOI}10\.48324(?:/|%2F)dandi\.${DANDISET}[./]?${QUERY}`, dandi],
  [String.raw`${WEB}(?:gui\.)?dandiarchive\.org/(?:#/)?dandiset/${DANDISET}${REST}`, dandi],
  [String.raw`${WEB}datasets\.datalad\.org/?\?dir=([^&#]*)(?:[&#].*)?`, inCollection],
  [`${GITHUB}/releases/tag/([^?#]+?)/?${QUERY}`, gitHub],
  [`${GITHUB}/(?:tree|blob|commits?)/(${PART})${REST}`, gitHub],
  // Any other path below a repository is DataLad's way to name a subdataset there.
  [`${GITHUB}/(?:releases|tags|branches|commits|issues|pulls?|wiki|actions)${REST}`, gitHub],
  [`${GIN}/(?:src|raw|commits?)/(${PART})${REST}`, gin],
  [`${GIN}/(?:releases|branches|issues|pulls|wiki)${REST}`, gin],
  [`${GITHUB}/?${QUERY}`, gitHub],
  [`${GIN}/?${QUERY}`, gin],
];

const PATTERNS = FORMS.map(([pattern, resolve]) => [new RegExp(`^${pattern}$`, 'i'), resolve] as const);
const ANY_DOI = new RegExp(String.raw`^${DOI}10\.\d{4,9}/`, 'i');
const ARCHIVE_PAGE = new RegExp(
  String.raw`^${WEB}(?:openneuro\.org(?!/git/)|(?:gui\.)?dandiarchive\.org)(?:/|$)`,
  'i',
);

/** Without the marks that mail and prose put around an address. */
const unwrapped = (text: string): string => text.trim().replace(/^[<"“'](.*)[>"”']$/s, '$1');

/** The dataset that an accession number, a DOI or a landing page stands for; `null` for any other text. */
export function publicDataset(pasted: string): Resolved | null {
  if (pasted.length > LONGEST_SOURCE) return null;
  const text = unwrapped(pasted);
  for (const [pattern, resolve] of PATTERNS) {
    const found = pattern.exec(text);
    if (found) return resolve(found[1] ?? '', found[2]);
  }
  return null;
}

/** Refuses a DOI or an archive's page that `publicDataset` did not know, of which git would only say that it is no repository. */
export function refuseUnknownPage(pasted: string): void {
  const text = unwrapped(pasted);
  const why = ANY_DOI.test(text)
    ? "Lading knows the DOIs of OpenNeuro's and DANDI's datasets only. Open this one in a browser, and paste the address of the repository that it leads to."
    : ARCHIVE_PAGE.test(text) && 'Open the dataset on that site, and paste the address of its page.';
  if (why) throw new LadingError('bad-source', `"${text.slice(0, 200)}" names no dataset to clone. ${why}`);
}
