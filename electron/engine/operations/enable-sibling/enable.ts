import { readFile, rm } from 'node:fs/promises';
import type { Parsed, Result } from '@shared/contract';
import { LadingError } from '@shared/errors';
import { annex, ensureAnnex } from '../../annex/annex';
import { readConfig } from '../../git/config';
import { type Dataset, openDataset, realPath } from '../../model/dataset';
import { loginFile, loginOf } from '../../model/siblings/kept-logins';
import { type KnownRemote, noSuchRemote, specialRemoteNamed } from '../../model/siblings/special-remotes';
import { withWriteLock } from '../../model/write-lock';
import { ask, isInteractive } from '../../runtime/prompts';
import type { WantedLogin } from '../../system/engine-link';
import { entryAt, writeAtomically } from '../../system/files';
import { explainFailure } from '../../system/tool-errors';
import { LOGIN_TROUBLE, withRemoteLogin } from './with-login';

/** No content has this key: asking for it only shows whether the server takes the login. */
const PROBE_KEY = 'SHA1-s1--0000000000000000000000000000000000000000';

/** git-annex does not record where a directory remote lies, since that differs from machine to machine. */
async function folderOf(dataset: Dataset, { name, remote }: KnownRemote, given?: string): Promise<string> {
  const typed =
    given ??
    (remote && (await readConfig(dataset)).get(`remote.${remote}.annex-directory`)) ??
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

function needsLogin(dataset: Dataset, { uuid, settings }: KnownRemote): boolean {
  const { publicurl = 'no', signature, embedcreds, s3creds, davcreds } = settings;
  const isPublic = publicurl !== 'no' || signature === 'anonymous';
  return !isPublic && embedcreds !== 'yes' && !s3creds && !davcreds && !entryAt(loginFile(dataset, uuid));
}

/** `enableremote` keeps S3 keys without trying them, so they are tried here, and the former ones put back if they fail. */
async function enableWithLogin(dataset: Dataset, found: KnownRemote, wanted: WantedLogin): Promise<void> {
  const file = loginFile(dataset, found.uuid);
  const former = await readFile(file).catch(() => null);
  try {
    // The dataset names the server, so the user's variables go there only where the call itself is the consent.
    await withRemoteLogin(wanted, !isInteractive(), async (env, isRepeat) => {
      await annex(dataset, ['enableremote', '--', found.name], { env });
      // Keys that may not list the bucket fail the probe though they are right; entering them twice insists.
      if (wanted.kind !== 's3' || isRepeat) return;
      const { stderr } = await annex(dataset, ['checkpresentkey', '--', PROBE_KEY, found.name], {
        env,
        okCodes: 'any',
      });
      if (LOGIN_TROUBLE.test(stderr)) throw explainFailure(stderr);
    });
  } catch (error) {
    await (former ? writeAtomically(file, former, 0o600) : rm(file, { force: true }));
    throw error;
  }
}

export function enableRemote(params: Parsed<'remote.enable'>): Promise<Result<'remote.enable'>> {
  const dataset = openDataset(params.dataset);
  return withWriteLock(dataset, async () => {
    await ensureAnnex(dataset);
    const found = await specialRemoteNamed(dataset, params.name);
    // For a git sibling, enabling means looking again whether it has an annex.
    if (!found && !(await readConfig(dataset)).sections('remote').has(params.name))
      throw noSuchRemote(params.name);
    const login = found && loginOf(found.settings);
    if (found && login && (params.newLogin || needsLogin(dataset, found)))
      await enableWithLogin(dataset, found, login);
    else {
      const isFolder = found?.settings.type === 'directory';
      const settings = isFolder ? [`directory=${await folderOf(dataset, found, params.directory)}`] : [];
      await annex(dataset, ['enableremote', '--', params.name, ...settings]);
    }
    return { done: 1, skipped: 0, failures: [], notes: [`Enabled ${params.name}.`] };
  });
}
