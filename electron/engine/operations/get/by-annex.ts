import { fixBy } from '@shared/contract/fix';
import { LadingError } from '@shared/errors';
import type { KeyProgress } from '../../annex/key-progress';
import { type AnnexRecord, recordText } from '../../annex/records';
import { receiveKeys } from '../../annex/transfer';
import type { Dataset } from '../../model/dataset';
import type { Way } from '../../model/places/open/ways';
import { loginOf } from '../../model/siblings/kept-logins';
import { isPassing, logRetry, pause, pauseAfter } from '../../runtime/retry';
import { remoteFailure } from '../../system/failure-text';
import { knownCause } from '../../system/tool-errors';
import { LOGIN_TROUBLE } from '../enable-sibling/with-login';

/** Refusals of git-annex's own that the user can lift. */
function mendable(dataset: Dataset, { sibling, name }: Way, detail: string): LadingError | undefined {
  const params = { dataset: dataset.root, name };
  if (sibling?.special && loginOf(sibling.special) && LOGIN_TROUBLE.test(detail)) {
    const fix = fixBy(`Log in to ${name}`, 'remote.enable', { ...params, newLogin: true });
    return new LadingError('login-needed', 'Its login is missing or was refused.', { detail, fix });
  }
  if (sibling?.special?.settings.type !== 'external' || !detail.includes('allow-unverified-downloads'))
    return undefined;
  return new LadingError(
    'unverifiable',
    `This file was added without a checksum, so git-annex cannot check what ${name} would send.`,
    { detail, fix: fixBy('Get such files anyway', 'remote.allowUnverified', params) },
  );
}

/** While a source answers nothing, so many keys show whether it is back. */
const PROBES = 4;

const CHATTER = /^(from |Unable to access|Try making|Maybe add|not available|\(|failed|get: \d+ failed)/;

/** From what git-annex said about the key, and about the whole run (`stderr`). It passes over a key that it finds absent. */
function explain(
  dataset: Dataset,
  way: Way | null,
  record: AnnexRecord | undefined,
  stderr: string,
): LadingError {
  const said = record ? recordText(record) : '';
  const detail = `${said}\n${stderr}`.trim();
  const cause =
    remoteFailure(said) ?? (way && mendable(dataset, way, detail)) ?? knownCause(said) ?? knownCause(stderr);
  if (cause) return new LadingError(cause.code, cause.message, { detail, fix: cause.fix });
  if (!record) return new LadingError('gone', 'It no longer has this content.', { detail });
  if (said.includes('failed to retrieve content from remote'))
    return new LadingError('damaged-content', 'Its copy could not be read, or does not match its checksum.', {
      detail,
    });
  const reason = said.split('\n').find((line) => line !== '' && !CHATTER.test(line));
  return new LadingError(
    'not-available',
    reason ? `git-annex said: ${reason}` : 'git-annex gave no reason.',
    {
      detail,
    },
  );
}

/** Has git-annex get keys by one way, or by any that it finds, and again after passing faults. Returns the errors by key. */
export async function receiveByAnnex(
  dataset: Dataset,
  way: Way | null,
  wanted: string[],
  options: { progress: KeyProgress; jobs?: number },
): Promise<Map<string, LadingError>> {
  const errors = new Map<string, LadingError>();
  let wasSending = false;
  let setAside: string[] = [];
  for (let [keys, failures] = [wanted, 0]; keys.length > 0; ) {
    const { records, stderr } = await receiveKeys(dataset, keys, { ...options, from: way?.name });
    const failed = keys.filter((key) => !records.get(key)?.success);
    for (const key of keys) errors.delete(key);
    for (const key of failed) errors.set(key, explain(dataset, way, records.get(key), stderr));
    if (failed.length < keys.length) [wasSending, failures] = [true, 0];
    // Lading's own remotes have tried again already.
    const again = failed.filter(
      (key) => isPassing(errors.get(key)) && !remoteFailure(errors.get(key)?.detail ?? ''),
    );
    const isSilent = again.length === keys.length;
    setAside = again.concat(setAside);
    keys = setAside.splice(isSilent ? -PROBES : 0);
    const first = errors.get(keys[0] ?? '');
    const ms = pauseAfter(first, failures++, wasSending);
    if (ms === null) break;
    logRetry(first, ms);
    await pause(ms);
  }
  return errors;
}
