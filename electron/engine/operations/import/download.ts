import type { ErrorCode } from '@shared/error-codes';
import { LadingError } from '@shared/errors';
import type { SpecialRemote } from '../../annex/remote-log';
import { enableRemote, initRemote } from '../../annex/special-remotes';
import { TRANSFERS_AT_ONCE } from '../../annex/transfer';
import type { AddUrlOptions } from '../../annex/urls';
import { annexAddUrls } from '../../annex/urls';
import type { Dataset } from '../../model/dataset';
import { isEnabled, readSiblings } from '../../model/siblings/siblings';
import { specialSiblings } from '../../model/siblings/special-remotes';
import { task } from '../../runtime/task';
import { refusedAddress } from '../../system/private-address';
import { knownCause } from '../../system/tool-errors';
import { addByKey, type Claimants } from './by-key';

const DATALAD_UUID = 'cf13d535-b47c-5df6-8590-0793cb08a90a';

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

/** Enables the `datalad` remote if it is needed. */
async function claimants(dataset: Dataset, needsDatalad: boolean): Promise<Claimants> {
  const specials = specialSiblings(await readSiblings(dataset));
  const datalad = specials.find(({ special }) => special.type === 'datalad');
  const mayClaim = ({ settings, type }: SpecialRemote): boolean => !!settings.externaltype || type === 'web';
  const others = specials.some((one) => one !== datalad && isEnabled(one) && mayClaim(one.special));
  const enabled = datalad && isEnabled(datalad) ? datalad.uuid : undefined;
  if (enabled || !needsDatalad) return { datalad: enabled, others };
  if (datalad) await enableRemote(dataset, datalad.uuid);
  else
    await initRemote(dataset, 'datalad', {
      type: 'external',
      externaltype: 'datalad',
      encryption: 'none',
      autoenable: 'true',
      uuid: DATALAD_UUID,
    });
  return { datalad: datalad?.uuid ?? DATALAD_UUID, others };
}

function explainDownload(url: string, said: string, stderr: string): LadingError {
  const failure = (code: ErrorCode, message: string): LadingError =>
    new LadingError(code, message, { detail: said });
  const refused = refusedAddress(said);
  if (refused) return refused;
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
    !cause || cause.code === 'not-found' ? 'download-failed' : cause.code,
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
    ...(await addByKey(dataset, keyed, remotes)),
    ...(await addByUrl(dataset, keyless, { raw: !remotes.datalad && !remotes.others, fast, jobs: atOnce })),
  ]);
}
