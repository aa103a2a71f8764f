import type { ErrorCode } from '@shared/error-codes';
import { LadingError } from '@shared/errors';
import { addLinks } from '../../annex/links';
import { enableRemote, initRemote } from '../../annex/special-remotes';
import { TRANSFERS_AT_ONCE } from '../../annex/transfer';
import type { AddUrlOptions } from '../../annex/urls';
import { annexAddUrls, recordPresent, registerUrls } from '../../annex/urls';
import type { Dataset } from '../../model/dataset';
import { isEnabled, readSiblings } from '../../model/siblings/siblings';
import { specialSiblings } from '../../model/siblings/special-remotes';
import { task } from '../../runtime/task';
import { knownCause } from '../../system/tool-errors';

const DATALAD_UUID = 'cf13d535-b47c-5df6-8590-0793cb08a90a';
const CLAIMED_BY_DATALAD = /^(https?|s3|shub):/i;

export interface Download {
  url: string;
  path: string;
  key?: string;
}

export interface Manner {
  fast?: boolean;
  withLogins?: boolean;
  jobs?: number;
}

/** Which remotes may claim a URL here: the uuid of the `datalad` one, and whether there is any. */
async function claimants(
  dataset: Dataset,
  needsDatalad: boolean,
): Promise<{ datalad?: string; any: boolean }> {
  const external = specialSiblings(await readSiblings(dataset)).filter(
    ({ special }) => special.settings.externaltype,
  );
  const datalad = external.find(({ special }) => special.type === 'datalad');
  const enabled = datalad && isEnabled(datalad) ? datalad.uuid : undefined;
  if (enabled || !needsDatalad) return { datalad: enabled, any: external.some(isEnabled) };
  if (datalad) await enableRemote(dataset, datalad.uuid);
  else
    await initRemote(dataset, 'datalad', {
      type: 'external',
      externaltype: 'datalad',
      encryption: 'none',
      autoenable: 'true',
      uuid: DATALAD_UUID,
    });
  return { datalad: datalad?.uuid ?? DATALAD_UUID, any: true };
}

function explainDownload(url: string, said: string, stderr: string): LadingError {
  const failure = (code: ErrorCode, message: string): LadingError =>
    new LadingError(code, message, { detail: said });
  const address = /allowed-ip-addresses does not allow accessing address \[?([\da-f.:]+?)(?:\]|\s|$)/i.exec(
    said,
  )?.[1];
  if (/allowed-ip-addresses/.test(said))
    return failure(
      'private-address',
      `git-annex does not download from this machine or a private network, where ${url} is. If you trust the server, add ${address ?? 'its address'} to the git setting annex.security.allowed-ip-addresses.`,
    );
  if (/allowed-url-schemes/.test(said))
    return failure(
      'bad-source',
      `git-annex does not download from ${url.split(':')[0]}: addresses unless the git setting annex.security.allowed-url-schemes lists them.`,
    );
  if (/\.gitignore/.test(said))
    return failure('ignored', 'A .gitignore file of the dataset excludes this name.');
  if (/unauthorized|forbidden/i.test(said))
    return failure('login-needed', `The server refused ${url}. It may need a login.`);
  const reason = /download failed: (.*)/.exec(said)?.[1] ?? said.split('\n')[0];
  const cause = knownCause(said) ?? knownCause(stderr);
  return failure(
    cause?.code ?? 'download-failed',
    `${url} could not be added. ${cause?.message ?? `The reason given: ${reason || 'none'}.`}`,
  );
}

async function addByUrl(
  dataset: Dataset,
  files: Download[],
  options: AddUrlOptions,
): Promise<Map<string, LadingError>> {
  if (files.length === 0) return new Map();
  const { expect, advance } = task();
  const moved = new Map<string, number>();
  const { refusals, stderr } = await annexAddUrls(dataset, files, {
    ...options,
    onFile: () => advance({ items: 1 }),
    onProgress(key, total) {
      // Sizes are not known beforehand.
      const bytes = Math.max(0, total - (moved.get(key) ?? 0));
      moved.set(key, total);
      expect({ bytes });
      advance({ bytes });
    },
  });
  const failed = files.filter(({ path }) => refusals.has(path));
  return new Map(
    failed.map(({ url, path }) => [path, explainDownload(url, refusals.get(path) ?? '', stderr)]),
  );
}

/** The URLs go first, so that no file is ever without a source. */
async function addByKey(
  dataset: Dataset,
  files: Required<Download>[],
  datalad?: string,
): Promise<Map<string, LadingError>> {
  if (files.length === 0) return new Map();
  await registerUrls(dataset, files);
  // git-annex marks the content as available only where the URL is the plain web's.
  const claimed = files.flatMap(({ key, url }) => (CLAIMED_BY_DATALAD.test(url) ? [key] : []));
  if (datalad) await recordPresent(dataset, datalad, claimed);
  const errors = await addLinks(dataset, files);
  task().advance({ items: files.length });
  return errors;
}

/** Makes and stages each file. An annexed file that exists gains the URL, checked only by size. Returns why, for the paths that failed. */
export async function download(
  dataset: Dataset,
  files: Download[],
  { fast, withLogins, jobs }: Manner,
): Promise<Map<string, LadingError>> {
  if (files.length === 0) return new Map();
  const remotes = await claimants(dataset, withLogins || files.some(({ url }) => /^(s3|shub):/i.test(url)));
  const keyless = files.filter(({ key }) => !key);
  const atOnce = Math.min(jobs ?? TRANSFERS_AT_ONCE, keyless.length);
  const keyed = files.flatMap(({ key, ...file }) => (key ? [{ ...file, key }] : []));
  return new Map([
    ...(await addByKey(dataset, keyed, remotes.datalad)),
    ...(await addByUrl(dataset, keyless, { raw: !remotes.any, fast, jobs: atOnce })),
  ]);
}
