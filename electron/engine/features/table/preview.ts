import type { Parsed, Result } from '@shared/contract';
import { plural } from '@shared/format';
import { withUnpacked } from '../../formats/bytes';
import { describeDetected, readTable } from '../../formats/tables/read';
import { withFile } from '../../operations/preview/with-file';

const MAX_CHARACTERS = 12_000_000;
const BAD_ROWS_NAMED = 3;

export function previewTable(params: Parsed<'table.preview'>): Promise<Result<'table.preview'>> {
  return withFile(params, async (file) => {
    const limits = { maxRows: params.limit, maxCharacters: MAX_CHARACTERS };
    const { columns, rows, complete, detected } = await withUnpacked(file, (bytes) =>
      readTable(bytes, { ...params, name: file.name, ...limits }),
    );
    const problems = rows.flatMap(({ problem }) => problem ?? []);
    const unnamed = problems.splice(BAD_ROWS_NAMED).length;
    if (unnamed > 0)
      problems.push(`${plural(unnamed, 'more row has', 'more rows have')} the wrong number of cells.`);
    return {
      columns,
      rows: rows.map(({ cells }) => cells),
      complete,
      notes: [...describeDetected(detected), ...problems],
    };
  });
}
