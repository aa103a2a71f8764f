import { readFile, rm } from 'node:fs/promises';
import type { Parsed, Result } from '@shared/contract';
import { hasCode, LadingError } from '@shared/errors';
import { checkKey } from '../../annex/check-remote';
import { ensureAnnex } from '../../annex/init';
import { isSameAs } from '../../annex/remote-log';
import { enableRemote } from '../../annex/special-remotes';
import { recordChecks } from '../../model/copies/checks';
import { type Dataset, openDataset, realPath } from '../../model/dataset';
import { loginFile, loginOf } from '../../model/siblings/kept-logins';
import { isEnabled, readSiblings } from '../../model/siblings/siblings';
import {
  findSpecialSibling,
  noSuchSpecialRemote,
  type SpecialSibling,
} from '../../model/siblings/special-remotes';
import { withWriteLock } from '../../model/write-lock';
import { ask, isInteractive } from '../../runtime/prompts';
import type { WantedLogin } from '../../system/engine-link';
import { entryAt, writeAtomically } from '../../system/files';
import { explainFailure } from '../../system/tool-errors';
import { enableInFolder } from './storage-folder';
import { LOGIN_TROUBLE, withSpecialRemoteLogin } from './with-login';

/** No content has this key: asking for it only shows whether the server takes the login. */
const PROBE_KEY = 'SHA1-s1--0000000000000000000000000000000000000000';

/** git-annex does not record where a directory remote lies, since that differs from machine to machine. */
async function folderOf(
  dataset: Dataset,
  { name, settings }: SpecialSibling,
  given?: string,
): Promise<string> {
  const typed =
    given ??
    settings['annex-directory'] ??
    (
      await ask(`folder ${dataset.root} ${name}`, {
        title: `Where is ${name}?`,
        message: `${name} is a folder, perhaps on a removable disk. Where does it lie on this machine?`,
        fields: [{ name: 'folder', label: 'Folder' }],
        confirm: 'Enable',
      })
    )?.values.folder;
  if (!typed)
    throw new LadingError(
      'folder-needed',
      `${name} is a folder. Say where it lies: \`directory\` of remote.enable.`,
    );
  const folder = realPath(typed);
  if (!entryAt(folder)?.isDirectory())
    throw new LadingError('not-found', `The folder ${folder} does not exist. Is its disk plugged in?`);
  return folder;
}

function needsLogin(dataset: Dataset, { uuid, special }: SpecialSibling): boolean {
  const { publicurl = 'no', signature, embedcreds, s3creds, davcreds } = special.settings;
  const isPublic = publicurl !== 'no' || signature === 'anonymous';
  return !isPublic && embedcreds !== 'yes' && !s3creds && !davcreds && !entryAt(loginFile(dataset, uuid));
}

/** `enableremote` keeps S3 keys without trying them, so they are tried here, and the former ones put back if they fail. */
async function enableWithLogin(dataset: Dataset, found: SpecialSibling, wanted: WantedLogin): Promise<void> {
  const file = loginFile(dataset, found.uuid);
  const former = await readFile(file).catch((error) => {
    if (hasCode(error, 'ENOENT')) return null;
    throw error;
  });
  try {
    // The dataset names the server, so the user's variables go there only where the call itself is the consent.
    await withSpecialRemoteLogin(wanted, !isInteractive(), async (env, isRepeat) => {
      await enableRemote(dataset, found.name, {}, env);
      // Keys that may not list the bucket fail the probe though they are right; entering them twice insists.
      if (wanted.kind !== 's3' || isRepeat) return;
      const probe = await checkKey(dataset, found.name, PROBE_KEY, env);
      if (probe.state === 'unknown' && LOGIN_TROUBLE.test(probe.reason)) throw explainFailure(probe.reason);
    });
  } catch (error) {
    await (former ? writeAtomically(file, former, 0o600) : rm(file, { force: true }));
    throw error;
  }
}

type Options = Pick<Parsed<'remote.enable'>, 'directory' | 'newLogin' | 'emptied'>;

async function enableSpecial(
  dataset: Dataset,
  found: SpecialSibling,
  { directory, newLogin, emptied }: Options,
): Promise<void> {
  const { special } = found;
  if (isSameAs(special) && found.name !== special.name) {
    // Under a name that is not the logged one, git-annex would give it the settings of the one it is the same as.
    if (!directory && !newLogin) return;
    throw new LadingError(
      'bad-params',
      `git-annex can change ${found.name} only under the name that it was made with. Rename it to ${special.name} first.`,
    );
  }
  const login = loginOf(special);
  if (login && (newLogin || needsLogin(dataset, found))) return enableWithLogin(dataset, found, login);
  if (special.type !== 'directory') return enableRemote(dataset, found.name);
  await enableInFolder(dataset, found, await folderOf(dataset, found, directory), emptied);
}

/** Enables a special remote. For a git sibling, that means looking again whether it has an annex. `false` if there is no such sibling. */
export function enableSibling(dataset: Dataset, name: string, options: Options = {}): Promise<boolean> {
  return withWriteLock(dataset, async () => {
    const before = await readSiblings(dataset);
    const isConfigured = before.all.some((sibling) => isEnabled(sibling) && sibling.name === name);
    if (!isConfigured && !findSpecialSibling(before, name)) return false;
    await ensureAnnex(dataset);
    // Initialising the annex enables some special remotes by itself.
    const found = findSpecialSibling(before.here ? before : await readSiblings(dataset), name);
    await (found ? enableSpecial(dataset, found, options) : enableRemote(dataset, name));
    if (found && options.emptied) await recordChecks(dataset, { uuid: found.uuid }, { disk: '' });
    return true;
  });
}

/** The handler of both `remote.enable` and `content.enableRemote`. */
export async function enableInDataset(params: Parsed<'remote.enable'>): Promise<Result<'remote.enable'>> {
  if (!(await enableSibling(openDataset(params.dataset), params.name, params)))
    throw noSuchSpecialRemote(params.name);
  return { done: 1, skipped: 0, failures: [], notes: [`Enabled ${params.name}.`] };
}
