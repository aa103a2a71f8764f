import { randomUUID } from 'node:crypto';
import { mkdir, rm, rmdir } from 'node:fs/promises';
import { dirname } from 'node:path';
import { isGitUrl } from '@shared/address';
import type { Parsed, Result } from '@shared/contract';
import { LadingError } from '@shared/errors';
import { ensureAnnex } from '../../annex/init';
import { initRemote } from '../../annex/special-remotes';
import { isValidRef } from '../../git/check-ref-format';
import { removeConfigSection } from '../../git/config';
import { trackingPrefix } from '../../git/remote-settings';
import { type Dataset, openDataset, realPath } from '../../model/dataset';
import { loginFile, loginOf } from '../../model/siblings/kept-logins';
import { isEnabled, readSiblings } from '../../model/siblings/siblings';
import { findSpecialSibling } from '../../model/siblings/special-remotes';
import { withWriteLock } from '../../model/write-lock';
import { checkStorageFolder } from '../../operations/enable-sibling/storage-folder';
import { type LoginVariables, withSpecialRemoteLogin } from '../../operations/enable-sibling/with-login';
import { uncancellable } from '../../runtime/task';
import { entryAt } from '../../system/files';

type Settings = Record<string, string>;
type Params = Parsed<'remote.add'>;

function s3Settings({ location, endpoint, region }: Params): Settings {
  const [, bucket, prefix] = /^(?:s3:\/\/)?([a-z0-9][a-z0-9._-]*)(?:\/+(.*?)\/*)?$/.exec(location) ?? [];
  if (!bucket) throw new LadingError('bad-params', `"${location}" is not a bucket's name, or bucket/prefix.`);
  const server = new URL(endpoint ?? 'https://s3.amazonaws.com');
  const protocol = server.protocol.slice(0, -1);
  return {
    bucket,
    ...(prefix && { fileprefix: `${prefix}/` }),
    ...(region && { datacenter: region }),
    ...(endpoint && { host: server.hostname, requeststyle: 'path' }),
    protocol,
    port: server.port || (protocol === 'https' ? '443' : '80'),
    // git-annex leaves the port out of a version 4 signature, so a server on a port of its own would refuse it.
    signature: server.port ? 'v2' : 'v4',
  };
}

function placeSettings(params: Params): Settings {
  const { type, location } = params;
  if (type === 'S3') return s3Settings(params);
  if (type === 'directory') return { directory: realPath(location) };
  if (type === 'rsync') {
    if (location.startsWith('-') || /^(?!rsync:)[a-z+]+:\/\//.test(location))
      throw new LadingError('bad-params', 'An rsync target is host:path, rsync://host/module or a folder.');
    return { rsyncurl: isGitUrl(location) ? location : realPath(location) };
  }
  // The address is recorded for every clone to read.
  if (!/^https?:\/\/[^\s/@]+(\/|$)/.test(location))
    throw new LadingError('bad-params', 'A WebDAV address begins with https:// and holds no login.');
  return { url: location };
}

async function checkName(dataset: Dataset, name: string): Promise<void> {
  const isValid = !/^-|[/=]/.test(name) && (await isValidRef(`${trackingPrefix(name)}x`));
  if (!isValid || name === 'here' || name === 'web')
    throw new LadingError('bad-params', `"${name}" cannot name a sibling. Use letters, digits, - and _.`);
  const siblings = await readSiblings(dataset);
  if (siblings.all.some((one) => isEnabled(one) && one.name === name) || findSpecialSibling(siblings, name))
    throw new LadingError('exists', `This dataset already has a sibling or special remote named ${name}.`);
}

/** Only the last part of the path is made: a missing parent is more likely an unplugged disk. */
async function makeFolder(folder: string): Promise<boolean> {
  if (entryAt(folder)?.isDirectory()) return false;
  if (entryAt(folder)) throw new LadingError('bad-path', `${folder} is a file, not a folder.`);
  if (!entryAt(dirname(folder)))
    throw new LadingError(
      'not-found',
      `The folder ${dirname(folder)} does not exist. Is its disk plugged in?`,
    );
  await mkdir(folder);
  return true;
}

async function initOrUndo(
  dataset: Dataset,
  name: string,
  settings: Settings,
  env?: LoginVariables,
): Promise<void> {
  const uuid = randomUUID();

  try {
    await initRemote(dataset, name, { ...settings, uuid }, { env });
  } catch (error) {
    await rm(loginFile(dataset, uuid), { force: true });
    await uncancellable(() => removeConfigSection(dataset, `remote.${name}`));
    throw error;
  }
}

export function addSpecialRemote(params: Params): Promise<Result<'remote.add'>> {
  const dataset = openDataset(params.dataset);
  const { name, type, encryption, chunkMiB, autoEnable } = params;
  const settings: Settings = {
    type,
    ...placeSettings(params),
    encryption,
    ...(chunkMiB && { chunk: `${chunkMiB}MiB` }),
    ...(autoEnable && { autoenable: 'true' }),
  };
  return withWriteLock(dataset, async () => {
    await checkName(dataset, name);
    if (!(await ensureAnnex(dataset)))
      throw new LadingError(
        'no-annex',
        'This dataset has no annex, so a special remote would have nothing to hold.',
      );
    const { directory, rsyncurl } = settings;
    const folder = directory ?? (rsyncurl && !isGitUrl(rsyncurl) ? rsyncurl : undefined);
    if (folder) await checkStorageFolder(dataset, folder);
    const isNewFolder = directory !== undefined && (await makeFolder(directory));
    const login = loginOf({ name, settings });
    try {
      if (login) await withSpecialRemoteLogin(login, true, (env) => initOrUndo(dataset, name, settings, env));
      else await initOrUndo(dataset, name, settings);
    } catch (error) {
      if (isNewFolder) await rmdir(directory).catch(() => {});
      throw error;
    }
    return {
      done: 1,
      skipped: 0,
      failures: [],
      notes: [`Added ${name}. Push to it to store content there.`],
    };
  });
}
