import type { ImportRecipe } from '@shared/contract/import';

export const MODES = {
  download: 'Download and keep',
  drop: 'Download for the checksum, then drop',
  keys: 'Use the checksums in the table',
  fast: 'Record the URLs only',
};

/** The import form. A format that is `null` follows the engine's suggestion. */
export const BLANK = {
  table: '',
  encoding: '',
  urlFormat: null as string | null,
  filenameFormat: null as string | null,
  mode: 'download' as keyof typeof MODES,
  key: '',
  ifExists: 'compare' as NonNullable<ImportRecipe['ifExists']>,
  onCollision: 'error' as NonNullable<ImportRecipe['onCollision']>,
  setup: 'plain' as NonNullable<ImportRecipe['setup']>,
  columnsAsMetadata: true,
  meta: '',
  missingValue: '',
  onlyColumn: '',
  onlyValue: '',
  versionUrls: false,
  withLogins: false,
};
export type ImportForm = typeof BLANK;

/** A key format from the columns that look like a checksum and a size; '' if there is no checksum. */
export function suggestKey(columns: string[]): string {
  const size = columns.find((name) => /^(file.?)?(size|bytes)$/i.test(name));
  const checksum = columns.find((name) => /md5|sha-?(1|256|512)/i.test(name));
  const backend = /md5|sha-?\d+/i
    .exec(checksum ?? '')?.[0]
    .replace('-', '')
    .toUpperCase();
  return backend ? `et:${backend}${size ? `-s{${size}}` : ''}--{${checksum}}` : '';
}

export function recipeOf(
  dataset: string,
  form: ImportForm,
  urlFormat: string,
  filenameFormat: string,
): ImportRecipe {
  const { mode, ifExists, onCollision, setup, versionUrls, withLogins } = form;
  return {
    dataset,
    table: form.table.trim(),
    encoding: form.encoding || undefined,
    urlFormat,
    filenameFormat,
    key: mode === 'keys' ? form.key : undefined,
    fast: mode === 'fast',
    dropAfter: mode === 'drop',
    excludeMetadata: form.columnsAsMetadata ? undefined : ['*'],
    meta: form.meta.split('\n').filter((line) => line.trim() !== ''),
    missingValue: form.missingValue || undefined,
    only: form.onlyColumn ? { column: form.onlyColumn, value: form.onlyValue } : undefined,
    ifExists,
    onCollision,
    setup,
    versionUrls,
    withLogins,
  };
}
