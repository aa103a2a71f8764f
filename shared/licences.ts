export interface Licence {
  /** Its SPDX identifier. */
  id: string;
  name: string;
  url: string;
  /** What it lets others do, in a line. */
  gist: string;
}

const CC = 'https://creativecommons.org';
const ODC = 'https://opendatacommons.org/licenses';

/** The usual licences of research data, and of the code beside it. */
export const LICENCES: Licence[] = [
  {
    id: 'CC0-1.0',
    name: 'Creative Commons CC0 1.0 Public Domain Dedication',
    url: `${CC}/publicdomain/zero/1.0/`,
    gist: 'Anyone may do anything with it.',
  },
  {
    id: 'CC-BY-4.0',
    name: 'Creative Commons Attribution 4.0 International',
    url: `${CC}/licenses/by/4.0/`,
    gist: 'Anyone may use it, and must give credit.',
  },
  {
    id: 'CC-BY-SA-4.0',
    name: 'Creative Commons Attribution-ShareAlike 4.0 International',
    url: `${CC}/licenses/by-sa/4.0/`,
    gist: 'Users must give credit, and share their changes on the same terms.',
  },
  {
    id: 'CC-BY-NC-4.0',
    name: 'Creative Commons Attribution-NonCommercial 4.0 International',
    url: `${CC}/licenses/by-nc/4.0/`,
    gist: 'Users must give credit, and may not use it commercially.',
  },
  {
    id: 'CC-BY-NC-SA-4.0',
    name: 'Creative Commons Attribution-NonCommercial-ShareAlike 4.0 International',
    url: `${CC}/licenses/by-nc-sa/4.0/`,
    gist: 'Users must give credit and share on the same terms, and may not use it commercially.',
  },
  {
    id: 'PDDL-1.0',
    name: 'Open Data Commons Public Domain Dedication and License 1.0',
    url: `${ODC}/pddl/1-0/`,
    gist: 'Anyone may do anything with the database.',
  },
  {
    id: 'ODC-By-1.0',
    name: 'Open Data Commons Attribution License 1.0',
    url: `${ODC}/by/1-0/`,
    gist: 'Anyone may use the database, and must give credit.',
  },
  {
    id: 'ODbL-1.0',
    name: 'Open Data Commons Open Database License 1.0',
    url: `${ODC}/odbl/1-0/`,
    gist: 'Users must give credit, and share their changes to the database on the same terms.',
  },
  {
    id: 'MIT',
    name: 'MIT License',
    url: 'https://opensource.org/license/mit',
    gist: 'For code: anyone may use it, and must keep the notice.',
  },
];

const plain = (text: string): string =>
  text
    .toLowerCase()
    .replace(/^spdx:| public license$/g, '')
    .replace(/[^a-z\d]/g, '');

/** BIDS has these short names. */
const SHORT: Record<string, string> = { CC0: 'CC0-1.0', PDDL: 'PDDL-1.0' };

/** The licence that a file names, in whichever way. One without its version, such as CC-BY, is not guessed at. */
export function licenceNamed(text: string): Licence | undefined {
  const wanted = plain(Object.hasOwn(SHORT, text) ? (SHORT[text] ?? text) : text);
  return LICENCES.find(({ id, name, url }) => [id, name, url].some((form) => plain(form) === wanted));
}
