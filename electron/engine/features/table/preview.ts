import type { Parsed, Result } from '@shared/contract';
import { plural } from '@shared/format';
import { withUnpacked } from '../../formats/bytes';
import { filterTable } from '../../formats/tables/filter';
import { describeDetected, type Row, readTable, type Table } from '../../formats/tables/read';
import { withFile } from '../../operations/preview/with-file';

const MAX_CHARACTERS = 12_000_000;
/** How much of a file that is not here a filter fetches. */
const FAR_BYTES_SEARCHED = 20e6;
const BAD_ROWS_NAMED = 3;

function shown(
  { columns, rows, complete, detected }: Table,
  bad: Row[],
  count: number,
): Result<'table.preview'> {
  const problems = bad.slice(0, BAD_ROWS_NAMED).flatMap(({ problem }) => problem ?? []);
  const unnamed = count - problems.length;
  if (unnamed > 0)
    problems.push(`${plural(unnamed, 'more row has', 'more rows have')} the wrong number of cells.`);
  return {
    columns,
    rows: rows.map(({ cells }) => cells),
    complete,
    notes: [...describeDetected(detected), ...problems],
  };
}

export function previewTable(params: Parsed<'table.preview'>): Promise<Result<'table.preview'>> {
  return withFile(params, (file) =>
    withUnpacked(file, async (bytes) => {
      const options = { ...params, name: file.name, maxRows: params.limit, maxCharacters: MAX_CHARACTERS };
      if (params.where?.length || params.search) {
        const hasReadEnough = (): boolean => (file.far?.used() ?? 0) > FAR_BYTES_SEARCHED;
        const table = await filterTable(bytes, { ...options, hasReadEnough });
        return { ...shown(table, table.bad.rows, table.bad.count), filtered: table.filtered };
      }
      const table = await readTable(bytes, options);
      const bad = table.rows.filter(({ problem }) => problem);
      return shown(table, bad, bad.length);
    }),
  );
}
