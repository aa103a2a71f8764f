import type { Parsed, Result } from '@shared/contract';
import type { Amount } from '@shared/contract/common';
import type { Sibling } from '@shared/contract/sibling';
import { redact } from '@shared/errors';
import { readBranchFiles } from '../../annex/branch';
import { parseUuidLog } from '../../annex/logs';
import { type AnnexedFile, isAnnexed } from '../../annex/tracked-files';
import { type Dataset, openDataset } from '../../model/dataset';
import { installedHierarchy } from '../../model/hierarchy';
import { inventoryOf } from '../../model/inventory';
import { type Clone, readClone } from '../../model/siblings/clone';
import { countCommits, currentCommit } from '../../model/siblings/commits';
import { localFolder, type Remote } from '../../model/siblings/configured';
import { otherHolders } from '../../model/siblings/locations';
import { HEADS, lastSeen } from '../../model/siblings/refspecs';
import { type AnnexRepository, readRepositories } from '../../model/siblings/siblings';
import { inParallel } from '../../runtime/parallel';

type Listing = Result<'sibling.list'>;

function kindOf({ dataset, remotes }: Clone, { url, dependsOn }: Remote): Sibling['kind'] {
  if (!url) return 'special';
  if (dependsOn.some((name) => remotes.get(name)?.settings['annex-externaltype'] === 'ora')) return 'ria';
  if (localFolder(dataset, url)) return 'path';
  if (/^https?:\/\//.test(url)) return 'http';
  return /^ssh:\/\/|^[^/:]+:(?!\/\/|:)/.test(url) ? 'ssh' : 'other';
}

function specialAddress(settings: Record<string, string>): string {
  const { url, location, bucket, directory, rsyncurl } = settings;
  const local = settings['ora-url'] ?? settings['annex-directory'] ?? settings['annex-rsyncurl'];
  return local ?? url ?? location ?? directory ?? rsyncurl ?? (bucket ? `s3://${bucket}` : '');
}

const amountOf = (files: AnnexedFile[]): Amount => ({
  files: files.length,
  bytes: files.reduce((sum, { size }) => sum + (size ?? 0), 0),
});

async function distance(
  clone: Clone,
  remote: Remote,
  commit: string | null,
): Promise<Pick<Sibling, 'ahead' | 'behind'>> {
  if (!remote.url) return { ahead: null, behind: null };
  const seen = lastSeen(clone, remote);
  const ours = commit ? [commit] : [];
  const tip = seen.get(HEADS + clone.head.branch);
  return {
    ahead: await countCommits(clone.dataset, ours, tip ? [tip] : seen.values()),
    behind: tip ? await countCommits(clone.dataset, [tip], ours) : 0,
  };
}

function dormantRemote({ name }: AnnexRepository): Remote {
  return { name, annexIgnore: false, dependsOn: [], defaultRefs: [], settings: {} };
}

async function siblingsOf(dataset: Dataset): Promise<Listing> {
  const [clone, repositories, inventory, logs] = await Promise.all([
    readClone(dataset),
    readRepositories(dataset),
    inventoryOf(dataset),
    readBranchFiles(dataset, ['preferred-content.log', 'required-content.log', 'group.log']),
  ]);
  const files = inventory.filter(isAnnexed);
  const holders = await otherHolders(
    dataset,
    files.map(({ key }) => key),
    repositories,
  );
  const commit = await currentCommit(clone);
  const placeOf = ({ name, uuid }: Remote): AnnexRepository | undefined =>
    uuid ? repositories.get(uuid) : repositories.all.find(({ remote }) => remote === name);

  async function describe(
    remote: Remote,
    place: AnnexRepository | undefined,
    enabled: boolean,
  ): Promise<Sibling> {
    const needed = remote.dependsOn.flatMap((name) => clone.remotes.get(name) ?? []);
    const uuids = new Set([place, ...needed.map(placeOf)].map((known) => known?.uuid));
    const logged = (log: string): string =>
      parseUuidLog(logs.get(log))
        .get(place?.uuid ?? '')
        ?.trim() ?? '';
    return {
      name: remote.name,
      kind: kindOf(clone, remote),
      type: place?.settings?.externaltype ?? place?.settings?.type,
      url: redact(remote.url ?? specialAddress({ ...place?.settings, ...remote.settings })),
      pushUrl: remote.settings.pushurl && redact(remote.settings.pushurl),
      enabled,
      followed: clone.config.get(`branch.${clone.head.branch}.remote`) === remote.name,
      takesContent: [remote, ...needed].some(({ annexIgnore }) => !annexIgnore),
      annexIgnore: remote.annexIgnore,
      trust: place?.trust ?? 'semitrusted',
      ...(await distance(clone, remote, commit)),
      holds: amountOf(files.filter(({ key }) => holders.get(key)?.some(({ uuid }) => uuids.has(uuid)))),
      datasets: 1,
      wanted: logged('preferred-content.log'),
      required: logged('required-content.log'),
      groups: logged('group.log').split(' ').filter(Boolean),
      dependsOn: remote.dependsOn,
      defaultRefs: remote.defaultRefs,
    };
  }

  const dormant = repositories.all.filter(
    ({ access, trust, name }) => access === 'not-enabled' && trust !== 'dead' && !clone.remotes.has(name),
  );
  const siblings = await Promise.all([
    ...[...clone.remotes.values()].map((remote) => describe(remote, placeOf(remote), true)),
    ...dormant.map((place) => describe(dormantRemote(place), place, false)),
  ]);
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
      datasets: sibling.datasets + 1,
    };
  });
  return { siblings, content: sum(total.content, part.content), datasets: total.datasets + 1 };
}

export async function listSiblings(params: Parsed<'sibling.list'>): Promise<Listing> {
  const members = await installedHierarchy(openDataset(params.dataset), params.recursive ? undefined : 0);
  return (await inParallel(members, ({ dataset }) => siblingsOf(dataset))).reduce(absorb);
}
