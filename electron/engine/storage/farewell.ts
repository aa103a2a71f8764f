import { annex } from '../annex/annex';
import { parseUuidLog } from '../annex/logs';
import type { Dataset } from '../datasets/dataset';
import type { Subdataset } from '../datasets/subdatasets';
import { setConfig } from '../git/config';
import { readObjects } from '../git/objects';
import { listRefs } from '../git/refs';
import type { Tally } from '../jobs/tally';
import { countCommits } from '../siblings/commits';
import { sendHistory } from '../siblings/push-history';
import { ANNEX_BRANCH } from '../siblings/refspecs';
import { localFolder } from '../siblings/remotes';
import type { Inspection } from './losses';

/** A clone's siblings are known only to it, so the superdataset is told which of them can bring it back. */
export async function rememberSource(
  parent: Dataset,
  { name, commit }: Subdataset,
  { dataset, witnesses }: Inspection,
): Promise<void> {
  for (const [{ url = '' }, refs] of witnesses.refs) {
    if ((await countCommits(dataset, [commit], refs.values())) > 0) continue;
    return setConfig(parent, { [`submodule.${name}.lading-source`]: localFolder(dataset, url) ?? url });
  }
}

/** Siblings that have heard of this clone would go on counting its copies, unless they learn that it is gone. */
export async function signOff({ clone, prefix, witnesses }: Inspection, tally: Tally): Promise<void> {
  const { dataset } = clone;
  const uuid = clone.config.get('annex.uuid');
  if (!uuid) return;
  const siblings = [...witnesses.refs].filter(([, refs]) => refs.has(ANNEX_BRANCH));
  const logs = await readObjects(
    dataset,
    siblings.map(([, refs]) => `${refs.get(ANNEX_BRANCH)}:uuid.log`),
  );
  const aware = siblings.filter((_, index) => parseUuidLog(logs[index]?.toString()).has(uuid));
  if (aware.length === 0) return;
  await annex(dataset, ['dead', 'here']);
  clone.refs = await listRefs(dataset);
  for (const [remote, refs] of aware) {
    const told = await sendHistory(clone, remote, [], refs).then(
      ({ refused }) => refused.length === 0,
      () => false,
    );
    if (!told)
      tally.note(
        `${remote.name} could not be told that this clone of ${prefix} is gone, and may still list it as a copy.`,
      );
  }
}
