import { basename } from 'node:path';
import type { ImportRecipe } from '@shared/contract/import';
import type { ErrorCode } from '@shared/error-codes';
import { hasCode, LadingError } from '@shared/errors';
import { plural } from '@shared/format';
import { parentPath } from '@shared/paths';
import { isFieldName, type Metadata } from '../../annex/metadata';
import { type Format, findColumn, listColumns, parseFormat } from '../../formats/python-format';
import { describeDetected, type Row, type Table } from '../../formats/tables/read';
import { folded } from '../../system/spelling';
import { checkedKey, checkedName, checkedUrl, NAME_FIELDS, refuseRow, urlField } from './fields';

const FAULTS_LISTED = 100;
/** Marks where an empty cell went, so that `a/{x}/b` is not taken for the boundary `a//b`. */
const GAP = '\uffff';

export interface Wanted {
  line: number;
  url: string;
  /** From the top dataset. */
  path: string;
  boundaries: string[];
  key?: string;
  metadata: Metadata;
}

export interface Rows {
  files: Wanted[];
  /** Rows without a URL, and those that lost a collision. */
  leftOut: number;
  notes: string[];
}

export type Fault = [line: number, why: string];

/** One error for all that is wrong, with the first as its message. */
export function refuseAll(code: ErrorCode, table: string, faults: Fault[], advice = ''): void {
  const sentences = faults
    .slice(0, FAULTS_LISTED)
    .map(([line, why]) => `Line ${line} of ${basename(table)} ${why}.`);
  if (faults.length === 0) return;
  if (faults.length === 1) throw new LadingError(code, sentences.join('') + advice);
  throw new LadingError(
    code,
    `${sentences[0]} ${plural(faults.length - 1, 'more line has a problem', 'more lines have problems')}.${advice}`,
    {
      detail: sentences.join('\n'),
    },
  );
}

function columnNamed(columns: string[], name: string): number {
  const at = findColumn(columns, name);
  if (at === undefined)
    throw new LadingError('bad-format', `There is no column "${name}". ${listColumns(columns)}`);
  return at;
}

function metadataFormats(
  recipe: ImportRecipe,
  columns: string[],
  url: Format,
  notes: string[],
): [string, Pick<Format, 'fill'>][] {
  const excluded = recipe.excludeMetadata?.includes('*')
    ? [...columns.keys()]
    : [url.soleColumn, ...(recipe.excludeMetadata ?? []).map((name) => columnNamed(columns, name))];
  const chosen = [...columns.entries()].filter(([at]) => !excluded.includes(at));
  const unfit = chosen.filter(([, name]) => !isFieldName(name)).map(([, name]) => `"${name}"`);
  if (unfit.length > 0)
    notes.push(
      `Not kept as metadata, because git-annex does not allow the name: ${unfit.slice(0, 10).join(', ')}.`,
    );
  const added = (recipe.meta ?? []).map((text): [string, Format] => {
    const [, name = '', value = ''] = /^([^=]*)=(.*)$/s.exec(text) ?? [];
    if (!isFieldName(name.trim()))
      throw new LadingError(
        'bad-format',
        `The metadata "${text}" must be field=value, with only letters, digits and _.- in the field.`,
      );
    return [name.trim(), parseFormat(value, 'metadata', columns)];
  });
  const own = chosen.filter(([, name]) => isFieldName(name));
  return [
    ...own.map(([at, name]): [string, Pick<Format, 'fill'>] => [name, { fill: (lookUp) => lookUp(at) }]),
    ...added,
  ];
}

const typedIn = (cells: string[], at: number | string): string => cells[Number(at)]?.trim() ?? '';

const isBlank = ({ sources }: Format, cells: string[]): boolean =>
  sources.length > 0 && sources.every((at) => typedIn(cells, at) === '');

/** Tells the rows that have a URL from those that are left out. */
export function urlTest(
  { urlFormat, missingValue }: Pick<ImportRecipe, 'urlFormat' | 'missingValue'>,
  columns: string[],
): (row: Pick<Row, 'cells'>) => boolean {
  const format = parseFormat(urlFormat, 'URL', columns);
  return ({ cells }) =>
    !isBlank(format, cells) &&
    format.fill((at) => typedIn(cells, at) || (missingValue ?? '')) !== missingValue;
}

/** Gives a function from a row to its file; `undefined` for a row without a URL. */
function rowReader(
  recipe: ImportRecipe,
  columns: string[],
  notes: string[],
  served?: Map<string, string>,
): (row: Row) => Wanted | undefined {
  const urlFormat = parseFormat(recipe.urlFormat, 'URL', columns);
  const nameFormat = parseFormat(recipe.filenameFormat, 'file name', columns, NAME_FIELDS);
  const keyFormat = recipe.key ? parseFormat(recipe.key, 'key', columns) : undefined;
  const fields = metadataFormats(recipe, columns, urlFormat, notes);
  const hasUrl = urlTest(recipe, columns);
  const repeats = new Map<string, number>();
  return ({ line, cells }) => {
    const typed = (at: number | string): string => typedIn(cells, at);
    const cell = (at: number | string): string => typed(at) || (recipe.missingValue ?? '');
    if (!hasUrl({ cells })) return undefined;
    const url = checkedUrl(urlFormat.fill(cell));
    const nameWith = (repeat: number): string =>
      nameFormat.fill((source) => {
        if (typeof source === 'number') return cell(source) || GAP;
        return source === '_repindex' ? String(repeat) : urlField(source, url, served?.get(url));
      });
    const first = nameWith(0);
    const repeat = (repeats.get(first) ?? -1) + 1;
    repeats.set(first, repeat);
    const name = repeat === 0 ? first : nameWith(repeat);
    if (/(^|\/)\uffff+(\/|\.[^/]*$|$)/.test(name)) {
      const empty = nameFormat.sources.find((at) => typeof at === 'number' && cell(at) === '');
      refuseRow(`has nothing under "${columns[Number(empty)]}", which its file name needs`);
    }
    const { path, boundaries } = checkedName(name.replaceAll(GAP, ''));
    const metadata: Metadata = new Map();
    for (const [field, format] of fields) {
      const value = format.fill(cell).trim();
      if (value !== '') metadata.set(field, [...(metadata.get(field) ?? []), value]);
    }
    const key = keyFormat && !isBlank(keyFormat, cells) ? checkedKey(keyFormat.fill(typed), path) : undefined;
    return { line, url, path, boundaries, key, metadata };
  };
}

/** The usual disks of macOS and Windows take two spellings for one name. */
const onDisk = (path: string): string => (process.platform === 'linux' ? path : folded(path));

function settleCollisions(files: Wanted[], { onCollision = 'error', table }: ImportRecipe): Wanted[] {
  const essence = ({ url, key, metadata }: Wanted): string => JSON.stringify([url, key, [...metadata]]);
  const byPath = new Map<string, Wanted>();
  const faults: Fault[] = [];
  for (const file of files) {
    const earlier = byPath.get(onDisk(file.path));
    if (!earlier || onCollision === 'take-last') byPath.set(onDisk(file.path), file);
    else if (
      onCollision === 'error' ||
      (onCollision === 'error-if-different' && essence(earlier) !== essence(file))
    )
      faults.push([file.line, `gives the same file name as line ${earlier.line}, "${file.path}"`]);
  }
  for (const { path, line } of byPath.values()) {
    for (let folder = parentPath(path); folder !== ''; folder = parentPath(folder)) {
      const file = byPath.get(onDisk(folder));
      if (file) faults.push([line, `needs "${folder}" as a folder, but line ${file.line} makes it a file`]);
    }
  }
  refuseAll(
    'collision',
    table,
    faults,
    ' Add a column or {_repindex} to the file name format, or choose which row to take.',
  );
  return [...byPath.values()];
}

/** The rows that `only` selects, as a test. */
function rowFilter({ only, table }: ImportRecipe, { columns, rows }: Table): (row: Row) => boolean {
  if (!only) return () => true;
  const at = columnNamed(columns, only.column);
  const isChosen = ({ cells }: Row): boolean => cells[at]?.trim() === only.value.trim();
  if (!rows.some(isChosen))
    throw new LadingError(
      'no-match',
      `No row of ${basename(table)} has "${only.value}" under "${only.column}".`,
    );
  return isChosen;
}

export const asksServer = (recipe: ImportRecipe): boolean => recipe.filenameFormat.includes('{_url_filename');

/** The URLs of the chosen rows, to ask for their names before `readRows` can run. */
export function urlsToAsk(recipe: ImportRecipe, table: Table): string[] {
  const numbered = { ...recipe, filenameFormat: '{_repindex}', key: undefined };
  return readRows(numbered, table).files.map(({ url }) => url);
}

/**
 * Turns a table into files, or refuses it. The whole table is checked and numbered even with `only`, so that
 * the parts of a split import fit together. `served` has the names that servers give, by URL.
 */
export function readRows(recipe: ImportRecipe, table: Table, served?: Map<string, string>): Rows {
  const notes = describeDetected({ ...table.detected, remarks: new Map() });
  const read = rowReader(recipe, table.columns, notes, served);
  const isChosen = rowFilter(recipe, table);
  const chosen = new Set<Wanted>();
  const all: Wanted[] = [];
  const faults: Fault[] = [];
  const blank: number[] = [];
  for (const row of asksServer(recipe) ? table.rows.filter(isChosen) : table.rows) {
    try {
      const file = read(row);
      if (file) all.push(file);
      if (!isChosen(row)) continue;
      if (file) chosen.add(file);
      else blank.push(row.line);
    } catch (error) {
      if (!hasCode(error, 'bad-row')) throw error;
      faults.push([row.line, (error as Error).message]);
    }
  }
  refuseAll('bad-row', recipe.table, faults);
  if (all.length === 0)
    throw new LadingError('empty-table', `No row of ${basename(recipe.table)} has a URL.`);
  const provisional = asksServer(recipe) && !served;
  const files = (provisional ? all : settleCollisions(all, recipe)).filter((file) => chosen.has(file));
  const lost = chosen.size - files.length;
  if (blank.length > 0)
    notes.push(`Left out ${plural(blank.length, 'row')} without a URL, starting at line ${blank[0]}.`);
  if (lost > 0) notes.push(`Left out ${plural(lost, 'row')} whose file name another row has.`);
  if (provisional)
    notes.push(
      'The servers are asked for the file names when the import starts. These are taken from the URLs.',
    );
  return { files, leftOut: blank.length + lost, notes };
}
