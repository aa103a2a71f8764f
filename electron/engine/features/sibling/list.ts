import type { Parsed, Result } from '@shared/contract';
import type { Amount } from '@shared/contract/common';
import type { Sibling as ListedSibling } from '@shared/contract/sibling';
import { joinStandings } from '@shared/contract/standing';
import { redact } from '@shared/errors';
import { datasetFolder } from '@shared/ria';
import { isAnnexed } from '../../annex/tracked-files';
import { amountOf } from '../../model/amounts';
import { readCopies } from '../../model/copies/copies';
import { mayRemain } from '../../model/copies/copy';
import { type HistoryCopy, readHistory } from '../../model/copies/history';
import { standingOf } from '../../model/copies/standing';
import { type Dataset, openDataset } from '../../model/dataset';
import { installedHierarchy } from '../../model/hierarchy';
import { inventoryOf } from '../../model/inventory';
import { type Clone, readClone } from '../../model/siblings/clone';
import { countCommits, currentCommit } from '../../model/siblings/commits';
import { followedName, holdsHistory } from '../../model/siblings/configured';
import { HEADS, lastSeen } from '../../model/siblings/refspecs';
import { readRules } from '../../model/siblings/rules';
import { isEnabled, readSiblings, type Sibling } from '../../model/siblings/siblings';
import { inParallel } from '../../runtime/parallel';

type Listing = Result<'sibling.list'>;

function kindOf({ address }: Sibling, needed: Sibling[]): ListedSibling['kind'] {
  if (address.kind === 'ria' || address.kind === 'special') return 'special';
  if (needed.some((other) => other.address.kind === 'ria')) return 'ria';
  return address.kind === 'folder' ? 'path' : address.kind;
}

/** A RIA sibling and its storage sibling are one folder of a store. */
function isSameFolder({ address }: Sibling, { address: storage }: Sibling): boolean {
  return storage.kind === 'ria' && address.url.replace(/\/+$/, '').endsWith(datasetFolder(storage.id));
}

async function distance(
  clone: Clone,
  copy: HistoryCopy | undefined,
  commit: string | null,
): Promise<Pick<ListedSibling, 'ahead' | 'behind'>> {
  if (!copy) return { ahead: null, behind: null };
  const seen = lastSeen(clone, copy.sibling);
  const isShort = copy.state === 'lacking' || copy.state === 'dependent';
  const ours = commit ? [commit] : [];
  const tip = seen.get(HEADS + clone.head.branch);
  return {
    ahead: await countCommits(clone.dataset, ours, isShort ? copy.tips : tip ? [tip] : seen.values()),
    behind: tip ? await countCommits(clone.dataset, [tip], ours) : 0,
  };
}

async function siblingsOf(dataset: Dataset): Promise<Listing> {
  const [clone, inventory, rulesOf] = await Promise.all([
    readClone(dataset),
    inventoryOf(dataset),
    readRules(dataset),
  ]);
  const known = await readSiblings(dataset, clone.config);
  const files = inventory.filter(isAnnexed);
  const [copies, history] = await Promise.all([
    readCopies(
      dataset,
      files.map(({ key }) => key),
      { siblings: known },
    ),
    readHistory(clone),
  ]);
  const everyCopy = [...copies.values()].flat();
  const commit = await currentCommit(clone);

  async function describe(sibling: Sibling): Promise<ListedSibling> {
    const needed = known.all.filter((other) => isEnabled(other) && sibling.dependsOn.includes(other.name));
    const uuids = new Set(
      [sibling, ...needed.filter((other) => isSameFolder(sibling, other))].map(({ uuid }) => uuid),
    );
    const { groupWanted: _, ...rules } = rulesOf(sibling);
    return {
      name: sibling.name,
      kind: kindOf(sibling, needed),
      type: sibling.special?.type,
      url: redact(sibling.address.url),
      pushUrl: holdsHistory(sibling) ? sibling.pushAddress && redact(sibling.pushAddress.url) : undefined,
      enabled: isEnabled(sibling),
      followed: followedName(clone.config, clone.head.branch) === sibling.name,
      takesContent: [sibling, ...needed].some(({ annexIgnore }) => !annexIgnore),
      annexIgnore: sibling.annexIgnore,
      trust: sibling.trust,
      ...(await distance(
        clone,
        history.find((copy) => copy.sibling.name === sibling.name),
        commit,
      )),
      holds: amountOf(
        files.filter(({ key }) =>
          copies.get(key)?.some((copy) => uuids.has(copy.holder.uuid) && mayRemain(copy)),
        ),
      ),
      standing: await standingOf(clone, sibling, everyCopy, history),
      datasets: 1,
      ...rules,
    };
  }

  const listed = known.all.filter(
    (sibling) => isEnabled(sibling) || (sibling.trust !== 'dead' && !clone.siblings.has(sibling.name)),
  );
  const siblings = await Promise.all(listed.map(describe));
  return { siblings, content: amountOf(files), datasets: 1 };
}

const sum = (a: Amount, b: Amount): Amount => ({ files: a.files + b.files, bytes: a.bytes + b.bytes });

/** A subdataset's sibling counts towards the top dataset's sibling of the same name. */
function absorb(total: Listing, part: Listing): Listing {
  const siblings = total.siblings.map((sibling) => {
    const same = part.siblings.find(
      ({ name, enabled }) => name === sibling.name && enabled === sibling.enabled,
    );
    if (!same) return sibling;
    return {
      ...sibling,
      ahead: sibling.ahead === null ? null : sibling.ahead + (same.ahead ?? 0),
      behind: sibling.behind === null ? null : sibling.behind + (same.behind ?? 0),
      holds: sum(sibling.holds, same.holds),
      standing: joinStandings(sibling.standing, same.standing),
      datasets: sibling.datasets + 1,
    };
  });
  return { siblings, content: sum(total.content, part.content), datasets: total.datasets + 1 };
}

export async function listSiblings(params: Parsed<'sibling.list'>): Promise<Listing> {
  const members = await installedHierarchy(openDataset(params.dataset), params.recursive ? undefined : 0);
  return (await inParallel(members, ({ dataset }) => siblingsOf(dataset))).reduce(absorb);
}
