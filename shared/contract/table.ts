import * as z from 'zod';
import { ROW_OPERATORS } from '../row-test';
import { dataset, other, path, revision } from './common';
import { query } from './method';
import { encoding, ifStreamed, notes, previewed } from './preview';

export const rowTest = z.object({ column: z.string(), op: z.enum(ROW_OPERATORS), value: z.string() });

const names = z.array(z.string());
const tableComparison = z.object({
  addedColumns: names,
  removedColumns: names,
  addedRows: z.number(),
  removedRows: z.number(),
  changedCells: z.array(
    z.object({
      row: z.string().describe("The row's key; with no key, its number among the later rows, from 1"),
      column: z.string(),
      before: z.string(),
      after: z.string(),
    }),
  ),
  changedCellCount: z.number().describe('Without `limit`'),
  changedRows: z.number(),
  sameRows: z.number(),
  key: names.describe('The columns by which rows were matched'),
  repeatedKeys: z.number().describe('Rows whose key an earlier row has too'),
  reorderedRows: z.boolean(),
  reorderedColumns: z.boolean(),
  columns: names.describe('The later ones, and then those that were removed'),
  rows: z.array(
    z.object({
      state: z.enum(['added', 'removed', 'changed', 'same']),
      line: z.number().describe('In the later version, unless it was removed'),
      before: names.nullable().describe('A cell for each of `columns`'),
      after: names.nullable(),
    }),
  ),
  notes,
});
export type TableComparison = z.infer<typeof tableComparison>;

export const tableMethods = {
  'table.compare': query(
    'The columns, rows and cells in which two versions of a table differ. Values are compared as they are written.',
    {
      dataset,
      path,
      from: revision,
      to: revision.nullable().describe('A commit, branch or tag, or `null` for the work tree'),
      key: names.optional().describe('The columns that tell rows apart, or none; chosen by default'),
      fromPath: path.optional().describe('Its earlier name'),
      other,
      limit: z.int().min(0).default(1_000_000).describe('The most changed cells that are listed'),
      rows: z.int().min(0).max(100_000).default(0).describe('The most differing rows that are given whole'),
      encoding,
      delimiter: z.string().length(1).optional(),
      headerLine: z.int().min(0).optional().describe('0 for a table with no header'),
    },
    tableComparison,
  ),
  'table.preview': query(
    'The first rows of a CSV, TSV or JSON table, which may be gzipped.',
    {
      ...previewed,
      limit: z.int().min(1).max(100_000).default(1000),
      encoding,
      delimiter: z.string().length(1).optional(),
      headerLine: z.int().min(0).optional().describe('0 for a table with no header'),
      rowNames: z
        .boolean()
        .optional()
        .describe('The header has no cell above the first column, as R writes it'),
      decimalComma: z.boolean().optional(),
      keepBadRows: z
        .boolean()
        .optional()
        .describe('Name rows of the wrong length in `notes` instead of failing'),
      where: z
        .array(rowTest)
        .max(50)
        .optional()
        .describe('Only rows that pass all of these, which are tests as in `bids.select`'),
      search: z.string().max(1000).optional().describe('Only rows with this text in a cell, in any case'),
    },
    z.object({
      columns: z.array(z.string()),
      rows: z.array(z.array(z.string())),
      complete: z.boolean(),
      notes,
      filtered: z
        .object({
          matched: z.number().describe('Of the rows searched; `rows` holds the first of them'),
          searched: z.number(),
          whole: z.boolean().describe('The search reached the end of the file'),
          numbers: z.array(z.number()).describe('The place of each of `rows` in the table, from 1'),
        })
        .optional()
        .describe('Only with `where` or `search`'),
      ...ifStreamed,
    }),
  ),
};
