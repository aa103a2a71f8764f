import { mkdir } from 'node:fs/promises';
import { join } from 'node:path';
import { formatSshAddress } from '@shared/address';
import { cleanPath } from '@shared/paths';
import { ensureAnnex } from '../../annex/init';
import { mergeAnnexBranches } from '../../annex/merge';
import { fetchRefs } from '../../git/fetch';
import { hashOfId } from '../../git/hashes';
import { initRepository } from '../../git/init';
import { fastForward } from '../../git/merge';
import type { TreeChange } from '../../git/raw-diff';
import { sshEnvironmentFor } from '../../git/ssh-environment';
import { diffEach } from '../../git/trees';
import { updateRefs } from '../../git/update-ref';
import type { Dataset } from '../../model/dataset';
import { locate } from '../../model/locate';
import { addTo } from '../../runtime/groups';
import { ownSupply } from '../run/supply';
import { annexBranchOf, branchOf, type Part, RESULTS } from './formats';
import { hostOf } from './site';
import type { BatchRecord } from './store';

/** What one job did in one dataset. */
export interface Delivery extends Part {
  job: number;
  attempt: string;
  /** Its place among the job's parts. */
  index: number;
  changes: TreeChange[];
}

/** A dataset that exists here, with what the jobs did in it. */
export interface Target {
  dataset: Dataset;
  prefix: string;
  deliveries: Delivery[];
}

const ANNEX_BRANCHES = 'refs/remotes/lading-batch';

/** Fetches the deliveries' commits, and takes in what their jobs learnt about where content is. */
export async function fetchInto(dataset: Dataset, batch: BatchRecord, deliveries: Delivery[]): Promise<void> {
  const host = batch.cluster.via ? hostOf(batch.cluster) : null;
  const path = `${batch.folder}/${RESULTS}`;
  const url = host ? formatSshAddress({ host, path }) : path;
  const logs = deliveries
    .filter((one) => one.annex)
    .map(({ attempt, index }) => ({
      from: annexBranchOf(attempt, index),
      to: `${ANNEX_BRANCHES}/${attempt}/git-annex`,
    }));
  const refs = [
    ...deliveries.map(({ attempt, index }) => branchOf(attempt, index)),
    ...logs.map(({ from, to }) => `+${from}:${to}`),
  ];
  await fetchRefs(dataset, url, {
    refspecs: refs,
    quiet: true,
    maintenance: false,
    env: await sshEnvironmentFor(url),
  });
  if (logs.length === 0 || !(await ensureAnnex(dataset))) return;
  await mergeAnnexBranches(dataset, { force: true });
  await updateRefs(dataset, Object.fromEntries(logs.map(({ to }) => [to, null])));
}

/** The existing datasets that jobs wrote to, parents first, installed and holding the jobs' commits. */
export async function collect(top: Dataset, batch: BatchRecord, deliveries: Delivery[]): Promise<Target[]> {
  const byPrefix = new Map<string, Delivery[]>();
  for (const delivery of deliveries) if (delivery.base) addTo(byPrefix, cleanPath(delivery.prefix), delivery);
  await ownSupply(top).install([...byPrefix.keys()].filter(Boolean));
  const targets: Target[] = [];
  for (const [prefix, own] of [...byPrefix].sort(([a], [b]) => a.length - b.length)) {
    const { dataset } = await locate(top, prefix);
    await fetchInto(dataset, batch, own);
    const changes = await diffEach(dataset, own);
    for (const delivery of own) delivery.changes = changes.get(delivery.commit) ?? [];
    targets.push({ dataset, prefix, deliveries: own });
  }
  return targets;
}

/** Puts a subdataset that a job made in its place. Doing so again finishes it. */
export async function makeSubdataset(top: Dataset, batch: BatchRecord, delivery: Delivery): Promise<Dataset> {
  await locate(top, delivery.prefix);
  const root = join(top.root, cleanPath(delivery.prefix));
  await mkdir(root, { recursive: true });
  await initRepository(root, { hash: hashOfId(delivery.commit) });
  const { dataset } = await locate(top, delivery.prefix);
  await fetchInto(dataset, batch, [delivery]);
  await fastForward(dataset, delivery.commit);
  return dataset;
}
