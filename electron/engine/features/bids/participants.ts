import type { ParticipantColumn, ParticipantTest } from '@shared/contract/bids';
import { compareDecimals, isDecimal } from '@shared/decimal';
import { LadingError } from '@shared/errors';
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
  const table = await readTable(file, { name: NAME, headerLine: 1, ...LIMITS });
  if (!table.complete) throw new LadingError('too-large', `${NAME} is larger than Lading reads of it.`);
  const columns = table.columns.map((name) => name.trim());
  const id = Math.max(0, columns.indexOf('participant_id'));
  const rows = table.rows.map((row) => {
    const cells = row.cells.map((cell) => cell.trim());
    return { subject: labelOf(cells[id] ?? ''), cells };
  });
  return { columns, rows };
}

function rowsPassing({ columns, rows }: Participants, tests: ParticipantTest[]): Participants['rows'] {
  return rows.filter(({ cells }) =>
    tests.every(({ column, op, value, or = [] }) =>
      [value, ...or].some((one) => cellPasses(cells[columns.indexOf(column)] ?? '', { op, value: one })),
    ),
  );
}

/** The labels of the subjects with a row that passes every test. */
export function subjectsPassing(participants: Participants, tests: ParticipantTest[]): Set<string> {
  requireColumns(participants.columns, tests, NAME);
  return new Set(rowsPassing(participants, tests).map(({ subject }) => subject));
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
      return { name, range: [numbers[0] ?? '', numbers.at(-1) ?? ''], notNumbers: words.slice(0, EXAMPLES) };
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
