import * as z from 'zod';
import { query } from './method';
import { encoding, ifStreamed, notes, previewed } from './preview';

export const tableMethods = {
  'table.preview': query(
    'The first rows of a CSV, TSV or JSON table, which may be gzipped.',
    {
      ...previewed,
      limit: z.int().min(1).max(100_000).default(1000),
      encoding,
      delimiter: z.string().length(1).optional(),
      headerLine: z.int().min(1).optional(),
      decimalComma: z.boolean().optional(),
      keepBadRows: z
        .boolean()
        .optional()
        .describe('Name rows of the wrong length in `notes` instead of failing'),
    },
    z.object({
      columns: z.array(z.string()),
      rows: z.array(z.array(z.string())),
      complete: z.boolean(),
      notes,
      ...ifStreamed,
    }),
  ),
};
