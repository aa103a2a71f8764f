import type { Parsed, Result } from '@shared/contract';
import { plural } from '@shared/format';
import { openDataset } from '../../model/dataset';
import { Installer, installForSelection } from '../../operations/install/install';
import { matchGlobs } from '../../operations/install/match';

export async function installMatching(
  params: Parsed<'content.installMatching'>,
): Promise<Result<'content.installMatching'>> {
  const top = openDataset(params.dataset);
  const installer = new Installer(top);
  const { paths } = await matchGlobs(top, params.globs, installer);
  await installForSelection(installer, { ...params, paths });
  installer.tally.note(`Installed ${plural(installer.tally.done, 'subdataset')}.`);
  return installer.tally.report();
}
