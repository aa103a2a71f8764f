import * as z from 'zod';
import { ROW_OPERATORS } from '../row-test';
import { query } from './method';
import { encoding, ifStreamed, notes, previewed } from './preview';

export const rowTest = z.object({ column: z.string(), op: z.enum(ROW_OPERATORS), value: z.string() });

export const tableMethods = {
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
