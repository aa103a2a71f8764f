import type { Parsed, Result } from '@shared/contract';
import { readUrlTable } from '../../operations/import/table';

const ROWS_SHOWN = 5;

export async function describeTable(params: Parsed<'import.table'>): Promise<Result<'import.table'>> {
  const { columns, rows, detected } = await readUrlTable(params);
  const sample = rows.slice(0, 100);
  const url = columns.find((_, at) => sample.some(({ cells }) => /^\s*\w+:\/\//.test(cells[at] ?? '')));
  const name = columns.find((column) => column !== url && /^(file[ _-]?)?(name|path)$|^file$/i.test(column));
  return {
    columns,
    rows: sample.slice(0, ROWS_SHOWN).map(({ cells }) => cells),
    total: rows.length,
    encodingGuessed: detected.encodingGuessed,
    urlFormat: url ? `{${url}}` : '',
    filenameFormat: `{${name ?? '_url_basename'}}`,
  };
}
