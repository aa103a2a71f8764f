import type { ParticipantColumn, ParticipantTest } from '@shared/contract/bids';
import { compareDecimals, isDecimal } from '@shared/decimal';
import { LadingError } from '@shared/errors';
import { listOf, plural } from '@shared/format';
import { joinPath } from '@shared/paths';
import { cellPasses, isUnknown } from '@shared/row-test';
import { requireColumns } from '../../formats/tables/filter';
import { readTable } from '../../formats/tables/read';
import { contentFile } from '../../model/content-file';
import type { Study } from './study';

const NAME = 'participants.tsv';
const LIMITS = { maxRows: 200_000, maxCharacters: 100e6 };
/** A column with more values than this is tested by comparing, and not by picking. */
const FEW_VALUES = 16;
const FEW_NUMBERS = 5;
const EXAMPLES = 3;

export interface Participants {
  columns: string[];
  /** A subject may have several, such as one for each visit. */
  rows: { subject: string; cells: string[] }[];
}

export const labelOf = (id: string): string => id.replace(/^sub-/, '');

export const hasParticipants = ({ own }: Study): boolean => own.includes(NAME);

export async function readParticipants({ top, root }: Study): Promise<Participants> {
  const file = await contentFile(top, joinPath(root, NAME));
  const table = await readTable(file, { name: NAME, headerLine: 1, decimalComma: false, ...LIMITS });
  if (!table.complete) throw new LadingError('too-large', `${NAME} is larger than Lading reads of it.`);
  const columns = table.columns.map((name) => name.trim());
  const id = Math.max(
    0,
    columns.findIndex((name) => name.toLowerCase() === 'participant_id'),
  );
  const rows = table.rows.map((row) => {
    const cells = row.cells.map((cell) => cell.trim().normalize());
    return { subject: labelOf(cells[id] ?? ''), cells };
  });
  return { columns, rows };
}

function rowsPassing({ columns, rows }: Participants, tests: ParticipantTest[]): Participants['rows'] {
  return rows.filter(({ cells }) =>
    tests.every(({ column, op, value, or = [] }) =>
      [value, ...or].some((one) =>
        cellPasses(cells[columns.indexOf(column)] ?? '', { op, value: one.normalize() }),
      ),
    ),
  );
}

/** The labels of the subjects with a row that passes every test. */
export function subjectsPassing(participants: Participants, tests: ParticipantTest[]): Set<string> {
  requireColumns(participants.columns, tests, NAME);
  return new Set(rowsPassing(participants, tests).map(({ subject }) => subject));
}

/** Why tests may leave out, or let in, other subjects than the user expects. */
export function doubtsAbout(
  { columns, rows }: Participants,
  subjects: Set<string>,
  tests: ParticipantTest[],
): string[] {
  if (tests.length === 0) return [];
  const own = rows.filter(({ subject }) => subjects.has(subject));
  const ordered = tests.filter(({ op, value }) => op !== '=' && op !== '!=' && isDecimal(value));
  const notes = [...new Set(ordered.map(({ column }) => column))].flatMap((name) => {
    const cells = own.map(({ cells }) => cells[columns.indexOf(name)] ?? '');
    const words = [...new Set(cells.filter((cell) => !isUnknown(cell) && !isDecimal(cell)))];
    const examples = listOf(words.slice(0, EXAMPLES).map((word) => `“${word}”`));
    return words.length > 0
      ? `In ${name}, values such as ${examples} are not numbers, and are compared as text.`
      : [];
  });
  const withoutRow = subjects.size - new Set(own.map(({ subject }) => subject)).size;
  if (withoutRow > 0)
    notes.push(
      `${plural(withoutRow, 'subject has', 'subjects have')} no row in ${NAME}, and cannot pass a test.`,
    );
  return notes;
}

/** What each column can be tested for, among the subjects that have a folder. */
export function describeColumns(
  { columns, rows: all }: Participants,
  subjects: Set<string>,
  tests: ParticipantTest[],
): ParticipantColumn[] {
  const rows = all.filter(({ subject }) => subjects.has(subject));
  return columns.map((name, index) => {
    const valueIn = (cells: string[]): string =>
      isUnknown(cells[index] ?? '') ? 'n/a' : (cells[index] ?? '');
    const distinct = [...new Set(rows.map(({ cells }) => valueIn(cells)))];
    const known = distinct.filter((value) => !isUnknown(value));
    const numbers = known.filter(isDecimal).sort(compareDecimals);
    const words = known.filter((value) => !isDecimal(value)).sort();
    if (numbers.length > FEW_NUMBERS && numbers.length >= words.length)
      return { name, range: [numbers[0] ?? '', numbers.at(-1) ?? ''] };
    if (distinct.length > FEW_VALUES) return { name };
    const passing = rowsPassing(
      { columns, rows },
      tests.filter(({ column }) => column !== name),
    );
    const values = [...numbers, ...words, ...distinct.filter(isUnknown)].map((value) => {
      const having = passing.filter(({ cells }) => cellPasses(valueIn(cells), { op: '=', value }));
      return { value, subjects: new Set(having.map(({ subject }) => subject)).size };
    });
    return { name, values };
  });
}
