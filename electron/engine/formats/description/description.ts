import type { DescriptionFile, Stated } from '@shared/contract/description';
import { bids } from './bids';
import { cff } from './cff';
import { citationOf } from './citation';
import { dandi } from './dandi';
import { datacite } from './datacite';
import { Draft } from './draft';
import type { Change, Format } from './values';

export const LARGEST_DESCRIPTION = 1e6;

/** For each field, the first of these that states it counts. */
const FORMATS: Record<DescriptionFile, Format> = {
  'dataset_description.json': bids,
  'dandiset.yaml': dandi,
  'CITATION.cff': cff,
  'datacite.yml': datacite,
};

export const DESCRIPTION_FILES = Object.keys(FORMATS) as DescriptionFile[];

const NOTHING: Stated = {
  title: null,
  authors: [],
  license: null,
  doi: null,
  description: null,
  keywords: [],
  version: null,
  year: null,
  url: null,
  funding: [],
  references: [],
  acknowledge: null,
  citation: null,
};

export function readDescription(name: DescriptionFile, text: string): Stated {
  const { syntax, read } = FORMATS[name];
  return { ...NOTHING, ...read(syntax.parse(text, name)) };
}

export function mergeDescriptions(all: Stated[]): Stated {
  const stated = all.flatMap((one) => Object.entries(one).filter(([, value]) => value?.length)).reverse();
  const merged: Stated = { ...NOTHING, ...Object.fromEntries(stated) };
  return { ...merged, citation: merged.citation ?? citationOf(merged) };
}

/** Why a file's schema has no room for a licence, as the end of a sentence that begins with its name. */
export function licenceRefusal(name: DescriptionFile, license: string | undefined): string | null {
  return (license && FORMATS[name].refusesLicence?.(license)) || null;
}

/** The text of a file with `change` made; with `null`, of a new file. */
export function writeDescription(name: DescriptionFile, text: string | null, change: Change): string {
  const { syntax, start, write } = FORMATS[name];
  const draft = new Draft(name, syntax, text?.trim() ? text : start);
  write(draft, change);
  return draft.text;
}
