import type { Report } from '@shared/contract/common';
import { hasCode, LadingError } from '@shared/errors';
import { plural } from '@shared/format';
import { readConfig } from '../../git/config';
import { openDataset } from '../../model/dataset';
import { installedHierarchy } from '../../model/hierarchy';
import { type StoreEntry, storeEntries, storeExists } from '../../model/ria/store';
import { levelsOf } from '../../model/scopes';
import { refuseInside } from '../../model/siblings/placement';
import { withWriteLock } from '../../model/write-lock';
import { inParallel } from '../../runtime/parallel';
import { Tally } from '../../runtime/tally';
import { task } from '../../runtime/task';
import { Turns } from '../../runtime/turns';
import { changeStore } from '../ria/change-store';
import { createOne } from './ria-one';
import {
  type Candidate,
  checkRequest,
  loggedUuid,
  type Params,
  type Request,
  readCandidate,
  stateOf,
} from './ria-plan';
import * as scripts from './ria-scripts';

interface Step {
  candidate: Candidate;
  entry: StoreEntry;
}

/** A hierarchy may hold one dataset twice, and both copies share one folder of the store. */
const folders = new Turns();

/** What is to be done. Whatever is in the way is in the tally, before anything has changed. */
async function plan(candidates: Candidate[], request: Request, tally: Tally): Promise<Step[]> {
  const { existing = 'error', name } = request;
  const entries = await storeEntries(
    request.writable,
    candidates.map(({ id }) => id),
  );
  const steps: Step[] = [];
  const done: Candidate[] = [];
  for (const candidate of candidates) {
    const entry = entries.get(candidate.id) ?? { repository: false, pushed: false };
    entry.uuid ??= entry.layout && loggedUuid(candidate, request);
    await tally.attempt(candidate.prefix, async () => {
      const found = stateOf(candidate, entry, request);
      if (!request.gitName && !candidate.storageName) tally.skipped++;
      else if (found.state === 'open' || existing === 'reconfigure') steps.push({ candidate, entry });
      else if (existing === 'skip') tally.skipped++;
      else if (found.state === 'taken') throw exists(found.why);
      else done.push(candidate);
    });
  }
  // Beside datasets that still need the sibling, those that have it are an interrupted run and no mistake.
  if (steps.length > 0) tally.skipped += done.length;
  else
    for (const { prefix } of done)
      tally.fail(prefix, exists(`There is already a sibling "${name}" in this store.`));
  return steps;
}

function exists(why: string): LadingError {
  return new LadingError(
    'sibling-exists',
    `${why} Choose another name, or choose to skip or reconfigure it.`,
  );
}

async function requireGroup({ writable, group }: Request): Promise<void> {
  if (!group) return;
  await changeStore(writable, scripts.groupCheck(group)).catch((error: LadingError) => {
    if (!hasCode(error, 'tool-failed')) throw error;
    const message = `There is no group "${group}" where the store is, or you are not in it.`;
    throw new LadingError('bad-group', message, { detail: error.detail });
  });
}

async function addAlias(request: Request, alias: string, id: string, tally: Tally): Promise<void> {
  const said = await changeStore(request.writable, scripts.alias(id, alias, request));
  if (said.includes('taken'))
    tally.note(`The alias "${alias}" already names another dataset, and was left as it is.`);
  else if (request.gitName) tally.note(`Once pushed, it can be cloned from ${request.store.url}#~${alias}`);
}

export async function createRiaSibling(params: Params): Promise<Report> {
  const top = openDataset(params.dataset);
  const request = checkRequest(params, await readConfig(top));
  for (const store of [request.store, request.writable])
    if (store.kind === 'file') await refuseInside(top, { host: null, path: store.path });
  const { writable } = request;
  const tally = new Tally();
  task().phase('Looking at the store');
  const isThere = await storeExists(writable);
  if (!isThere && !params.newStoreOk)
    throw new LadingError(
      'no-store',
      `There is no RIA store at ${writable.url}. Check the address, or allow a new store.`,
    );
  await requireGroup(request);
  const members = await installedHierarchy(top, levelsOf(params));
  const read = await inParallel(members, (member) =>
    tally.attempt(member.prefix, () => readCandidate(member, request)),
  );
  const steps = await plan(
    read.filter((candidate) => candidate !== undefined),
    request,
    tally,
  );
  if (tally.failures.some(({ code, path }) => code !== 'no-dataset-id' || path === '.'))
    return tally.report();

  if (!isThere && steps.length > 0) await changeStore(writable, scripts.newStore(request));
  task().phase('Creating siblings');
  task().expect({ items: steps.length });
  await inParallel(steps, ({ candidate, entry }) =>
    tally.attempt(candidate.prefix, async () => {
      await withWriteLock(candidate.dataset, () =>
        folders.take(`${writable.url}#${candidate.id}`, () => createOne(candidate, entry, request, tally)),
      ).finally(() => task().advance({ items: 1 }));
      tally.done++;
    }),
  );
  if (tally.done > 0)
    tally.note(`Created ${request.name} for ${plural(tally.done, 'dataset')} in ${request.store.url}.`);
  const { id } = read[0] ?? {};
  const topIsThere = !tally.failures.some(({ path }) => path === '.') && steps.length > 0;
  if (params.alias && id && topIsThere)
    await tally.attempt('', () => addAlias(request, params.alias ?? '', id, tally));
  return tally.report();
}
