import type { Parsed, Result } from '@shared/contract';
import { formatBytes, plural } from '@shared/format';
import { openDataset } from '../../model/dataset';
import { revisionOf } from '../../model/revision';
import { fileAt, type PastFile } from '../../model/revision-files';
import { getPastFiles } from '../../operations/get/past-files';
import { Tally } from '../../runtime/tally';

export async function getVersions(params: Parsed<'history.get'>): Promise<Result<'history.get'>> {
  const top = await revisionOf(openDataset(params.dataset), params.revision);
  const tally = new Tally();
  const files: PastFile[] = [];
  for (const path of new Set(params.paths))
    await tally.attempt(path, async () => files.push({ ...(await fileAt(top, path)), path }));
  const bytes = await getPastFiles(files, tally);
  if (tally.done > 0)
    tally.note(`Got ${plural(tally.done, 'file')} (${formatBytes(bytes)}) of ${top.commit.slice(0, 8)}.`);
  return tally.report();
}
