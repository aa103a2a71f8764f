import type { Parsed, Result } from '@shared/contract';
import { plural } from '@shared/format';
import { Installer, installForSelection } from '../../clone/install';
import { matchGlobs } from '../../content/match';
import { openDataset } from '../../datasets/dataset';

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
