import type { Parsed, Result } from '@shared/contract';
import type { NotebookCell } from '@shared/contract/preview';
import { cellOf, readNotebook } from '../../formats/notebook';
import { withFile } from '../../operations/preview/with-file';
import { wholeText } from './whole-text';

const MAX_BYTES = 100e6;
const MAX_ANSWER = 20e6;

export function previewNotebook(params: Parsed<'preview.notebook'>): Promise<Result<'preview.notebook'>> {
  return withFile(params, async (file) => {
    const { cells: all, ...notebook } = readNotebook((await wholeText(file, MAX_BYTES)).text);
    const cells: NotebookCell[] = [];
    let length = 0;
    for (const written of all.slice(params.from, params.from + params.limit)) {
      if (length > MAX_ANSWER) break;
      const cell = cellOf(written);
      cells.push(cell);
      length += JSON.stringify(cell).length;
    }
    return { ...notebook, total: all.length, cells };
  });
}
