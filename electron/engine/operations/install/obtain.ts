import { isAbsolute, join } from 'node:path';
import { isGitUrl } from '@shared/address';
import { atSource, hasCode, LadingError, type SourceProblem, toProblem } from '@shared/errors';
import { recklessSettings, sharedMode } from '../../annex/reckless';
import { cloneWithoutCheckout } from '../../git/clone';
import { type Config, readConfigBlob, readConfigFile, setConfig } from '../../git/config';
import { initRepository } from '../../git/init';
import { applyInsteadOf } from '../../git/instead-of';
import { sshEnvironmentFor } from '../../git/ssh-environment';
import { type Dataset, openDataset } from '../../model/dataset';
import { isPassing, retrying } from '../../runtime/retry';
import { task, throwIfCancelled, withTask } from '../../runtime/task';
import { removeTree } from '../../system/files';
import { CLONE_SETTINGS } from '../../system/windows';
import { checkOut, checkOutVersion, settleHead } from './checkout';
import { inheritLocalOrigins } from './origins';
import { explainAbsence, storeSettings } from './ria-origin';
import { userSettings } from './settings';
import { addressesOf, type CloneSource } from './sources';
import { buildInPlace } from './staging';

export interface CloneRequest {
  /** Tried in order; the first that works wins. */
  sources: string[];
  /** Asked for once all of those have failed. */
  furtherSources?(): Promise<string[]>;
  destination: string;
  /** A branch, a tag or a commit. */
  branch?: string;
  /** The commit and the dataset id that a superdataset records. */
  commit?: string;
  id?: string;
  /** `auto`, `ephemeral` or `shared-<mode>`. `ensureAnnex` finishes it. */
  reckless?: string;
  /** Where the rewrites come from; by default the user's global settings. */
  settings?: Config;
  /** Settings for the clone, unless it has its own. */
  handedDown?: Record<string, string>;
  scratch?: string;
  /** Shows git's own progress, which is noise when many clones run at once. */
  showProgress?: boolean;
}

type Settled = CloneRequest & { settings: Config; finish?: Finish };

/** In place of a checkout: the last step of a clone that is still out of sight. */
type Finish = (clone: Dataset, address: CloneSource) => Promise<void>;

/** Gives up on a web server that has gone silent, which git by itself never does. */
const LOW_SPEED_LIMIT = { GIT_HTTP_LOW_SPEED_LIMIT: '1', GIT_HTTP_LOW_SPEED_TIME: '120' };

async function gitClone(
  url: string,
  folder: string,
  request: CloneRequest,
  branch?: string,
): Promise<Dataset> {
  const shared = sharedMode(request.reckless);
  await cloneWithoutCheckout(url, folder, {
    branch,
    settings: {
      ...(process.platform === 'win32' && CLONE_SETTINGS),
      ...(shared && { 'core.sharedRepository': shared }),
    },
    onProgress: request.showProgress ? task().phase : undefined,
  });
  const clone = openDataset(folder);
  if (shared) await initRepository(clone.root, { shared });
  return clone;
}

function requireId(found: string | undefined, { id }: CloneRequest): void {
  if (id && found && found !== id)
    throw new LadingError('wrong-dataset', `It is another dataset: its id is ${found}, not ${id}.`);
}

async function checkOutRecorded(clone: Dataset, request: Settled): Promise<boolean> {
  try {
    return await (request.finish ? settleHead : checkOut)(clone, request.commit);
  } catch (error) {
    if (hasCode(error, 'commit-missing'))
      requireId((await readConfigBlob(clone, 'HEAD:.datalad/config')).get('datalad.dataset.id'), request);
    throw error;
  }
}

/** `false` if the source has no commit at all. */
async function cloneAndCheckOut(
  { url, ria }: CloneSource,
  folder: string,
  request: Settled,
): Promise<boolean> {
  const version = request.finish ? undefined : (request.branch ?? ria?.version);
  try {
    return await checkOutRecorded(await gitClone(url, folder, request, version), request);
  } catch (error) {
    // git clones only at a name. And the commit that a superdataset records outlives the branch that it came from.
    const isCommit = /^[\da-f]{4,64}$/i.test(version ?? '');
    if (!version || !hasCode(error, 'no-such-branch') || !(isCommit || request.commit)) throw error;
  }
  await removeTree(folder);
  const clone = await gitClone(url, folder, request);
  if (request.commit) return checkOutRecorded(clone, request);
  await checkOutVersion(clone, version);
  return true;
}

async function cloneFrom(address: CloneSource, folder: string, request: Settled): Promise<void> {
  const { url, ria } = address;
  if (!(await cloneAndCheckOut(address, folder, request)) && ria)
    throw new LadingError(
      'source-empty',
      `The store has a place for ${ria.name}, but nothing was pushed to it.`,
    );
  const clone = openDataset(folder);
  const committed = request.finish
    ? await readConfigBlob(clone, 'HEAD:.datalad/config')
    : await readConfigFile(join(folder, '.datalad', 'config'));
  requireId(committed.get('datalad.dataset.id'), request);
  await setConfig(clone, {
    ...Object.fromEntries(Object.entries(request.handedDown ?? {}).filter(([key]) => !committed.get(key))),
    ...(ria && (await storeSettings(clone, ria, request.settings))),
    ...recklessSettings(request.reckless),
  });
  if (request.finish) return request.finish(clone, address);
  if (!ria && isAbsolute(url) && request.settings.flag('datalad.install.inherit-local-origin', true))
    await inheritLocalOrigins(clone, url);
}

/** What git needs in its environment to reach a source. */
export async function environmentFor(settings: Config, url: string): Promise<Record<string, string>> {
  const lowSpeedLimit =
    process.env.GIT_HTTP_LOW_SPEED_TIME || settings.get('http.lowSpeedTime') ? {} : LOW_SPEED_LIMIT;
  return { ...lowSpeedLimit, ...(await sshEnvironmentFor(applyInsteadOf(settings, url))) };
}

async function tryAddress(address: CloneSource, folder: string, request: Settled): Promise<void> {
  const env = { ...task().env, ...(await environmentFor(request.settings, address.url)) };
  try {
    await withTask({ env }, () => cloneFrom(address, folder, request));
  } catch (error) {
    await removeTree(folder);
    throw address.ria && hasCode(error, 'source-not-found') ? await explainAbsence(address.ria) : error;
  }
}

/** By job: the servers that all tries have failed on. Each further subdataset asks those just once. */
const givenUp = new WeakMap<AbortSignal, Set<string>>();

async function tryPatiently(address: CloneSource, folder: string, request: Settled): Promise<void> {
  const once = (): Promise<void> => tryAddress(address, folder, request);
  if (!isGitUrl(address.url)) return once();
  const server = /^(?:[\w+]+:\/\/[^/]*|[^:]*)/.exec(address.url)?.[0] ?? '';
  const servers = givenUp.get(task().signal) ?? new Set();
  givenUp.set(task().signal, servers);
  try {
    await (servers.has(server) ? once() : retrying(once));
    servers.delete(server);
  } catch (error) {
    if (isPassing(error)) servers.add(server);
    throw error;
  }
}

async function trySource(source: string, folder: string, request: Settled): Promise<void> {
  const errors: unknown[] = [];
  for (const address of addressesOf(request.settings, source)) {
    try {
      return await tryPatiently(address, folder, request);
    } catch (error) {
      throwIfCancelled();
      errors.push(error);
      // `<url>/.git` is on the same server, and would ask for the same login again, or meet the same fault.
      if (
        hasCode(error, 'login-needed', 'unreachable', 'bad-certificate', 'tls-failed', 'proxy-failed') &&
        address.url === source
      )
        break;
    }
  }
  throw errors.find((error) => !hasCode(error, 'source-not-found')) ?? errors[0];
}

function noSourceWorked(sources: SourceProblem[], { commit }: CloneRequest): LadingError {
  const [first] = sources;
  if (!first) return new LadingError('no-source', 'The superdataset does not say where this subdataset is.');
  // What the user has just typed needs no naming.
  if (!commit) return LadingError.from(first);
  const telling = sources.find(({ code }) => code !== 'source-not-found') ?? first;
  const { source, message } = telling;
  const reason = message.includes(source) ? message : `${source}: ${message}`;
  if (sources.length === 1) return LadingError.from({ ...telling, message: reason, sources });
  return new LadingError(telling.code, `It could not be cloned from any of its sources. ${reason}`, {
    detail: telling.detail,
    sources,
  });
}

/**
 * Clones and checks out, all or nothing. git-annex is not started.
 * With `finish` it brings the history alone: no file is written, and no version is chosen but a recorded commit.
 */
export async function obtain(request: CloneRequest, finish?: Finish): Promise<Dataset> {
  const settled = { ...request, finish, settings: request.settings ?? (await userSettings()) };
  const build = async (folder: string): Promise<void> => {
    const failed = new Map<string, SourceProblem>();
    for (const list of [async () => request.sources, request.furtherSources]) {
      for (const source of (await list?.()) ?? []) {
        if (failed.has(source)) continue;
        try {
          return await trySource(source, folder, settled);
        } catch (error) {
          throwIfCancelled();
          if (toProblem(error).code === 'disk-full') throw error;
          failed.set(source, atSource(source, error));
        }
      }
    }
    throw noSourceWorked([...failed.values()], request);
  };
  await buildInPlace(request.destination, build, request.scratch);
  return openDataset(request.destination);
}
