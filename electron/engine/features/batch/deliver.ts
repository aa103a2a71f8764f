import { copyFile, link, mkdir, rename, rm } from 'node:fs/promises';
import { hostname } from 'node:os';
import { join } from 'node:path';
import { setTimeout as sleep } from 'node:timers/promises';
import { LadingError, toProblem } from '@shared/errors';
import { joinPath } from '@shared/paths';
import { escapeKey } from '../../annex/keys';
import { objectPath, storedKeys } from '../../annex/objects';
import { GITLINK, treeEntries } from '../../git/objects';
import { pushAll } from '../../git/push';
import { describeRefs, recordableCommit } from '../../git/refs';
import { diffEach } from '../../git/trees';
import type { Dataset } from '../../model/dataset';
import { installedHierarchy } from '../../model/hierarchy';
import { readConfiguredSiblings } from '../../model/siblings/configured';
import { installedAt, type Member } from '../../model/subdatasets';
import {
  annexBranchOf,
  branchOf,
  contentFolderOf,
  FORMAT,
  type Part,
  RESULTS,
  type RoundFile,
  type StateFile,
} from '../../operations/batch/formats';
import { sendKeys } from '../../operations/send/send';
import { orCancel, task, throwIfCancelled } from '../../runtime/task';
import { writeAtomically } from '../../system/files';

const PAUSES_MS = [1000, 10_000];

export interface Job {
  folder: string;
  round: RoundFile;
  attempt: string;
  item: string;
  scratch: string;
}

export function writeState(
  { folder, attempt }: Job,
  state: Pick<StateFile, 'parts' | 'problem'>,
): Promise<void> {
  return writeAtomically(
    join(folder, 'states', `${attempt}.json`),
    `${JSON.stringify({ version: FORMAT, attempt, ...state })}\n`,
  );
}

/** Each as `<key> <path of its dataset>`. */
export async function keysHere(top: Dataset): Promise<Set<string>> {
  const keys = new Set<string>();
  for (const { dataset, prefix } of await installedHierarchy(top)) {
    for (const key of await storedKeys(dataset)) keys.add(`${key} ${prefix}`);
  }
  return keys;
}

/** Each git-annex branch that is delivered makes the merge slower, so one that adds nothing is left out. */
async function annexHasNews(dataset: Dataset): Promise<boolean> {
  const refs = await describeRefs(dataset, ['refs/heads/git-annex', 'refs/remotes/**/git-annex']);
  const own = refs.find(({ ref }) => ref === 'refs/heads/git-annex');
  return own !== undefined && !refs.some((other) => other !== own && other.tree === own.tree);
}

/** The datasets that the job changed or made, parents first. */
async function changedParts({ dataset, prefix }: Member, base: string | null): Promise<(Part & Member)[]> {
  const commit = await recordableCommit(dataset);
  if (!commit || commit === base) return [];
  const parts = [{ dataset, prefix, base, commit, annex: false }];
  const changes = base
    ? ((await diffEach(dataset, parts)).get(commit) ?? [])
    : (await treeEntries(dataset, commit)).map((after) => ({ path: after.path, before: null, after }));
  for (const { path, before, after } of changes) {
    const child = after?.mode === GITLINK && installedAt(dataset, path);
    if (!child) continue;
    parts.push(
      ...(await changedParts(
        { dataset: child, prefix: joinPath(prefix, path) },
        before?.mode === GITLINK ? before.id : null,
      )),
    );
  }
  return parts;
}

/** A subdataset may come from anywhere, and is sent content only if it has its place in the same RIA store. */
async function storageOf({ round }: Job, { dataset, prefix }: Member): Promise<string | undefined> {
  if (!round.sourceIsSibling) return undefined;
  const origin = (await readConfiguredSiblings(dataset)).get('origin');
  const storeOf = (url = ''): string => url.replace(/[^/]+\/[^/]+\/?$/, '');
  const storage = origin?.dependsOn.at(-1);
  if (prefix === '') return storage ?? (origin?.annexIgnore ? undefined : 'origin');
  return storeOf(origin?.address.url) === storeOf(round.source) ? storage : undefined;
}

async function sendContent(job: Job, member: Member, index: number, inputs: Set<string>): Promise<void> {
  const { dataset, prefix } = member;
  const keys = [...(await storedKeys(dataset))].filter((key) => !inputs.has(`${key} ${prefix}`));
  if (keys.length === 0) return;
  const storage = await storageOf(job, member);
  if (storage) {
    const [error] = (await sendKeys(dataset, storage, keys)).failed.values();
    if (error) throw error;
    return;
  }
  const folder = join(job.folder, contentFolderOf(job.attempt, index));
  await mkdir(folder, { recursive: true });
  for (const key of keys) {
    const [from, to] = [objectPath(dataset, key) ?? '', join(folder, escapeKey(key))];
    await rm(to, { force: true });
    await link(from, to).catch(() => copyFile(from, to));
  }
}

/** Content goes before history and subdatasets before their parents, so the top's branch vouches for all the rest. */
async function send(job: Job, parts: (Part & Member)[], inputs: Set<string>): Promise<void> {
  for (const [index, part] of parts.entries()) {
    await sendContent(job, part, index, inputs);
    part.annex = await annexHasNews(part.dataset);
  }
  await writeState(job, { parts: parts.map(({ dataset: _, ...part }) => part) });
  for (const [index, part] of [...parts.entries()].reverse()) {
    const refs = [`+${part.commit}:${branchOf(job.attempt, index)}`];
    if (part.annex) refs.push(`+refs/heads/git-annex:${annexBranchOf(job.attempt, index)}`);
    await pushAll(part.dataset, join(job.folder, RESULTS), refs, { atomic: true, skipHooks: true });
  }
}

export async function deliver(job: Job, clone: Dataset, inputs: Set<string>): Promise<void> {
  const parts = await changedParts({ dataset: clone, prefix: '' }, job.round.base);
  for (let tries = 0; ; tries++) {
    try {
      return await send(job, parts, inputs);
    } catch (error) {
      throwIfCancelled();
      const problem = toProblem(error);
      if (tries === PAUSES_MS.length) {
        const kept = join(job.scratch, `lading-kept-${job.round.batch}-${job.attempt}`);
        await rename(clone.root, kept);
        const message = `The results could not be delivered. ${problem.message} They are in ${kept} on ${hostname()}.`;
        throw new LadingError('not-delivered', message, problem);
      }
      task().log(`# ${problem.message} Trying again.`);
      await orCancel(sleep(PAUSES_MS[tries]));
    }
  }
}
