import type { Parsed, Result } from '@shared/contract';
import { hasCode, LadingError } from '@shared/errors';
import { openDataset } from '../../model/dataset';
import { importFiles } from '../../operations/import/add-urls';
import { checkedName, checkedUrl } from '../../operations/import/fields';
import { survey } from '../../operations/import/plan';
import type { Wanted } from '../../operations/import/rows';
import { Tally } from '../../runtime/tally';

export async function addUrl(params: Parsed<'import.addUrl'>): Promise<Result<'import.addUrl'>> {
  const top = openDataset(params.dataset);
  const refuse = (why: string): LadingError => new LadingError('bad-params', `This request ${why}.`);
  let file: Wanted;
  try {
    file = { line: 1, url: checkedUrl(params.url), ...checkedName(params.path), metadata: new Map() };
  } catch (error) {
    throw hasCode(error, 'bad-row') ? refuse((error as Error).message) : error;
  }
  const [fault] = (await survey(top, [file])).faults;
  if (fault) throw refuse(fault[1]);
  const tally = new Tally();
  await importFiles(
    top,
    [file],
    params,
    tally,
    () => params.message || `[DATALAD] Download URLs\n\nURLs:\n  ${file.url}`,
  );
  return tally.report();
}
