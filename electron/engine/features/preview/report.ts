import { unescape as percentDecoded } from 'node:querystring';
import type { Parsed, Result } from '@shared/contract';
import { LadingError } from '@shared/errors';
import { listOf, plural } from '@shared/format';
import { linkedPath } from '@shared/paths';
import { withoutAddresses } from '../../formats/report/css';
import { type Page, readPage } from '../../formats/report/page';
import { withFile } from '../../operations/preview/with-file';
import { throwIfCancelled } from '../../runtime/task';
import { wholeText } from './whole-text';

const MAX_BYTES = 50e6;
const MAX_SHEET = 2e6;
const MAX_LINKED_SHEETS = 20;
const MAX_FIGURES = 500;

type Params = Parsed<'preview.report'>;

/** The page's styles, with those that are files of the dataset and here. */
async function stylesOf(
  { sheets, leftOut }: Page,
  params: Params,
): Promise<{ styles: string[]; unread: string[] }> {
  const styles: string[] = [];
  const unread: string[] = [];
  let linked = 0;
  for (const sheet of sheets) {
    if ('css' in sheet) {
      styles.push(sheet.css);
      continue;
    }
    const path = linkedPath(sheet.address, params.path);
    const [, written] = /^data:text\/css[^,;]*(?:;charset[^,;]*)?,(.*)/is.exec(sheet.address) ?? [];
    if (written !== undefined) styles.push(percentDecoded(written));
    else if (!path || ++linked > MAX_LINKED_SHEETS) leftOut.styles++;
    else {
      try {
        styles.push(
          (await withFile({ ...params, path, stream: false }, (file) => wholeText(file, MAX_SHEET))).text,
        );
      } catch (error) {
        throwIfCancelled();
        if (!(error instanceof LadingError)) throw error;
        unread.push(error.code === 'not-here' ? `${path} (not here)` : path);
      }
    }
  }
  return { styles: styles.map((css) => withoutAddresses(css, () => leftOut.styles++)), unread };
}

export function previewReport(params: Params): Promise<Result<'preview.report'>> {
  return withFile(params, async (file) => {
    const { text, notes } = await wholeText(file, MAX_BYTES);
    const page = readPage(text);
    const { styles, unread } = await stylesOf(page, params);
    const { scripts, controls, styles: foreign } = page.leftOut;
    const paths = page.figures.map((address) => linkedPath(address, params.path));
    const figures = [...new Set(paths.filter((path) => path !== null))];
    const elsewhere = paths.filter((path) => path === null).length;
    const counts = {
      script: scripts,
      'outside style': foreign,
      'outside figure': elsewhere,
      'control or player': controls,
    };
    const left = Object.entries(counts).flatMap(([what, count]) =>
      count > 0 ? plural(count, what, what.replace(/( or|$)/g, 's$1')) : [],
    );
    if (left.length > 0)
      notes.push(
        `Left out: ${left.join(', ')}.${scripts > 0 ? ' What a script would draw or open is missing.' : ''}`,
      );
    if (unread.length > 0) notes.push(`These styles could not be read: ${listOf(unread)}.`);
    if (figures.length > MAX_FIGURES) notes.push(`Only the first ${MAX_FIGURES} figures are shown.`);
    return { title: page.title, body: page.body, styles, figures: figures.slice(0, MAX_FIGURES), notes };
  });
}
