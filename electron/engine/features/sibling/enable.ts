import type { Parsed, Result } from '@shared/contract';
import { plural } from '@shared/format';
import { openDataset } from '../../model/dataset';
import { noSuchSibling } from '../../model/siblings/configured';
import { readRepositories } from '../../model/siblings/siblings';
import { enableRemote } from '../../operations/enable-sibling/enable';
import { changeEach } from '../../operations/hierarchy/change-each';

export async function enableSibling(params: Parsed<'sibling.enable'>): Promise<Result<'sibling.enable'>> {
  const { name, directory } = params;
  const tally = await changeEach(openDataset(params.dataset), params, async (clone, prefix) => {
    const known = (await readRepositories(clone.dataset)).all.some(({ settings }) => settings?.name === name);
    if (!known && !clone.remotes.has(name)) {
      if (prefix === '') throw noSuchSibling(clone, name);
      return false;
    }
    await enableRemote({ dataset: clone.dataset.root, name, directory });
    return true;
  });
  tally.note(`Enabled ${name} in ${plural(tally.done, 'dataset')}.`);
  return tally.report();
}
