import { randomBytes } from 'node:crypto';
import type { Parsed, Result } from '@shared/contract';
import { contentMethods } from '@shared/contract/content';
import * as z from 'zod';
import { openDataset, readableDatasetAt } from '../../model/dataset';
import { isQuitting } from '../../runtime/jobs';
import { isPassing, PASSING } from '../../runtime/retry';
import { task, uncancellable } from '../../runtime/task';
import { digestOf } from '../../system/digest';
import { isRunning } from '../../system/process-groups';
import { localOwner, scratchPrefix } from '../../system/scratch-folders';
import { storedFile } from '../../system/stored-file';
import { getContent } from './get';

// A window's get is noted until it has ended, so that the next Lading can offer to go on with it.

type Get = Parsed<'content.get'>;

const KIND = 'get';
const MOST_KEPT = 20;
const GET = contentMethods['content.get'];
const me = scratchPrefix(KIND) + randomBytes(3).toString('hex');

const entry = z.object({ id: z.string(), owner: z.string(), startedAt: z.number(), params: GET.params });
const file = storedFile('unfinished-gets.json', 1, z.object({ gets: z.array(entry) }), { gets: [] });

export async function forgetUnfinished({
  id,
}: Parsed<'content.forgetUnfinished'>): Promise<Result<'content.forgetUnfinished'>> {
  await file.update(({ gets }) => ({ gets: gets.filter((get) => get.id !== id) }));
  return {};
}

/** A settings folder that is full or read-only must not stop a get. */
const ifPossible = (step: () => Promise<unknown>): Promise<unknown> =>
  uncancellable(step).catch((error) => task().log(`The list of unfinished gets was not written: ${error}`));

/** A get that is offered again after a restart, unless it has ended, failed for good or been cancelled by the user. */
export async function getResumably(asked: Get): Promise<Result<'content.get'>> {
  if (!task().connection.interactive) return getContent(asked);
  const params = GET.params.parse({ ...asked, dataset: openDataset(asked.dataset).root });
  const id = digestOf(JSON.stringify(params), 'sha1');
  const mine = { id, owner: me, startedAt: Date.now(), params };
  await ifPossible(() =>
    file.update(({ gets }) => ({ gets: [...gets.filter((get) => get.id !== id), mine].slice(-MOST_KEPT) })),
  );
  let isUnfinished = false;
  try {
    const report = await getContent(params);
    isUnfinished = report.failures.some(({ code }) => PASSING.includes(code));
    return report;
  } catch (error) {
    isUnfinished = isQuitting() || isPassing(error);
    throw error;
  } finally {
    if (!isUnfinished) await ifPossible(() => forgetUnfinished({ id }));
  }
}

function isOver(owner: string): boolean {
  const pid = localOwner(owner, KIND);
  return owner !== me && (pid === null || pid === process.pid || !isRunning(pid));
}

export async function listUnfinished(): Promise<Result<'content.unfinished'>> {
  const { gets } = await file.read();
  return {
    gets: gets
      .filter(({ owner, params }) => isOver(owner) && readableDatasetAt(params.dataset))
      .map(({ id, startedAt, params }) => ({ id, title: GET.label(params).title, startedAt, params })),
  };
}
