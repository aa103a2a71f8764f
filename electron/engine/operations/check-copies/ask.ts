import { toProblem } from '@shared/errors';
import { checkKey, confirmKeys, type Presence } from '../../annex/check-remote';
import { ensureAnnex } from '../../annex/init';
import { keySize } from '../../annex/keys';
import type { Contact } from '../../model/copies/checks';
import { type Copy, isUrl } from '../../model/copies/copy';
import type { Judgement } from '../../model/copies/judge';
import type { Dataset } from '../../model/dataset';
import type { Holder } from '../../model/siblings/siblings';
import { inParallel } from '../../runtime/parallel';
import { throwIfCancelled } from '../../runtime/task';
import { explainFailure } from '../../system/tool-errors';

/** Only a question about one key tells "absent" from "could not look", and each takes a process. */
const ASKED_SINGLY = 8;

/** A web server and a RIA store say how large a file is. Of any other storage, git-annex asks only whether it is there. */
const tellsSize = (holder: Holder): boolean =>
  isUrl(holder) || holder.siblings.some(({ address }) => address.kind === 'ria' || address.kind === 'http');

async function askFor(dataset: Dataset, holder: Holder, remote: string, keys: string[]): Promise<Judgement> {
  const at = Date.now();
  await ensureAnnex(dataset);
  const confirmed = new Set(await confirmKeys(dataset, remote, keys));
  const sample = keys.filter((key) => !confirmed.has(key)).slice(0, ASKED_SINGLY);
  const answers = await inParallel(sample, (key) => checkKey(dataset, remote, key));
  const doubt = answers.find((answer) => answer.state === 'unknown');
  const reason = doubt && explainFailure(doubt.reason || `${remote} did not answer`).message;
  const copyOf = (key: string): Copy => {
    const { state }: Presence = confirmed.has(key)
      ? { state: 'present' }
      : (answers[sample.indexOf(key)] ?? doubt ?? { state: 'absent' });
    if (state === 'unknown') return { state: 'unchecked', reason: reason ?? '', holder };
    if (state === 'absent') return { state: 'missing', at, holder };
    return {
      state: 'whole',
      by: tellsSize(holder) && keySize(key) !== null ? 'size' : 'presence',
      at,
      holder,
    };
  };
  const copies = new Map(keys.map((key) => [key, copyOf(key)]));
  const isSilent = reason !== undefined && [...copies.values()].every(({ state }) => state === 'unchecked');
  return { contact: isSilent ? { trouble: { state: 'unchecked', reason } } : { at }, copies };
}

/** Has git-annex ask a remote for each key. */
export function askRemote(
  dataset: Dataset,
  holder: Holder,
  remote: string,
  keys: string[],
): Promise<Judgement> {
  return askFor(dataset, holder, remote, keys).catch((error) => failedJudgement(holder, keys, error));
}

export function failedJudgement(holder: Holder, keys: string[], error: unknown): Judgement {
  throwIfCancelled();
  const trouble: Contact['trouble'] = { state: 'unchecked', reason: toProblem(error).message };
  return { contact: { trouble }, copies: new Map(keys.map((key) => [key, { ...trouble, holder }])) };
}
