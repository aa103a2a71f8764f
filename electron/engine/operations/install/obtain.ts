import { isAbsolute, join } from 'node:path';
import { hasCode, LadingError, type Problem, toProblem } from '@shared/errors';
import { recklessSettings, sharedMode } from '../../annex/reckless';
import { cloneWithoutCheckout } from '../../git/clone';
import { type Config, readConfigBlob, readConfigFile, setConfig } from '../../git/config';
import { initRepository } from '../../git/init';
import { applyInsteadOf } from '../../git/instead-of';
import { sharedConnectionFor } from '../../git/shared-ssh';
import { type Dataset, openDataset } from '../../model/dataset';
import { task, throwIfCancelled, withTask } from '../../runtime/task';
import { removeTree } from '../../system/files';
import { CLONE_SETTINGS } from '../../system/windows';
import { checkOut } from './checkout';
import { inheritLocalOrigins } from './origins';
import { explainAbsence, storeSettings } from './ria-origin';
import { userSettings } from './settings';
import { addressesOf, type CloneSource } from './sources';
import { buildInPlace } from './staging';

export interface CloneRequest {
  /** Tried in order; the first that works wins. */
  sources: string[];
  destination: string;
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

type Settled = CloneRequest & { settings: Config };

/** Gives up on a web server that has gone silent, which git by itself never does. */
const LOW_SPEED_LIMIT = { GIT_HTTP_LOW_SPEED_LIMIT: '1', GIT_HTTP_LOW_SPEED_TIME: '120' };

async function gitClone({ url, ria }: CloneSource, folder: string, request: CloneRequest): Promise<Dataset> {
  const shared = sharedMode(request.reckless);
  await cloneWithoutCheckout(url, folder, {
    branch: request.branch ?? ria?.version,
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

async function checkOutRecorded(clone: Dataset, request: CloneRequest): Promise<boolean> {
  try {
    return await checkOut(clone, request.commit);
  } catch (error) {
    if (hasCode(error, 'commit-missing'))
      requireId((await readConfigBlob(clone, 'HEAD:.datalad/config')).get('datalad.dataset.id'), request);
    throw error;
  }
}

async function cloneFrom(address: CloneSource, folder: string, request: Settled): Promise<void> {
  const { url, ria } = address;
  const clone = await gitClone(address, folder, request);
  if (!(await checkOutRecorded(clone, request)) && ria)
    throw new LadingError(
      'source-empty',
      `The store has a place for ${ria.name}, but nothing was pushed to it.`,
    );
  const committed = await readConfigFile(join(folder, '.datalad', 'config'));
  requireId(committed.get('datalad.dataset.id'), request);
  await setConfig(clone, {
    ...Object.fromEntries(Object.entries(request.handedDown ?? {}).filter(([key]) => !committed.get(key))),
    ...(ria && (await storeSettings(clone, ria, request.settings))),
    ...recklessSettings(request.reckless),
  });
  if (!ria && isAbsolute(url) && request.settings.flag('datalad.install.inherit-local-origin', true))
    await inheritLocalOrigins(clone, url);
}

async function tryAddress(address: CloneSource, folder: string, request: Settled): Promise<void> {
  const ssh = await sharedConnectionFor(applyInsteadOf(request.settings, address.url));
  const lowSpeedLimit =
    process.env.GIT_HTTP_LOW_SPEED_TIME || request.settings.get('http.lowSpeedTime') ? {} : LOW_SPEED_LIMIT;
  try {
    await withTask({ env: { ...task().env, ...lowSpeedLimit, ...ssh } }, () =>
      cloneFrom(address, folder, request),
    );
  } catch (error) {
    await removeTree(folder);
    throw address.ria && hasCode(error, 'source-not-found') ? await explainAbsence(address.ria) : error;
  }
}

async function trySource(source: string, folder: string, request: Settled): Promise<void> {
  const errors: unknown[] = [];
  for (const address of addressesOf(request.settings, source)) {
    try {
      return await tryAddress(address, folder, request);
    } catch (error) {
      throwIfCancelled();
      errors.push(error);
      // `<url>/.git` is on the same server, and would ask for the same login again.
      if (hasCode(error, 'login-needed') && address.url === source) break;
    }
  }
  throw errors.find((error) => !hasCode(error, 'source-not-found')) ?? errors[0];
}

function noSourceWorked(attempts: { source: string; problem: Problem }[]): LadingError {
  const [first] = attempts;
  if (!first) return new LadingError('no-source', 'The superdataset does not say where this subdataset is.');
  if (attempts.length === 1) return LadingError.from(first.problem);
  const tried = attempts.map(({ source, problem }) => `\n• ${source}: ${problem.message}`).join('');
  const telling = attempts.find(({ problem }) => problem.code !== 'source-not-found') ?? first;
  return new LadingError(telling.problem.code, `It could not be cloned from any of its sources.${tried}`, {
    detail: attempts
      .map(({ problem }) => problem.detail ?? '')
      .join('\n\n')
      .trim(),
  });
}

/** Clones and checks out, all or nothing. git-annex is not started. */
export async function obtain(request: CloneRequest): Promise<Dataset> {
  const settled = { ...request, settings: request.settings ?? (await userSettings()) };
  const build = async (folder: string): Promise<void> => {
    const attempts = [];
    for (const source of request.sources) {
      try {
        return await trySource(source, folder, settled);
      } catch (error) {
        throwIfCancelled();
        const problem = toProblem(error);
        if (problem.code === 'disk-full') throw error;
        const named = request.commit && request.sources.length === 1 && !problem.message.includes(source);
        attempts.push({
          source,
          problem: named ? { ...problem, message: `${source}: ${problem.message}` } : problem,
        });
      }
    }
    throw noSourceWorked(attempts);
  };
  await buildInPlace(request.destination, build, request.scratch);
  return openDataset(request.destination);
}
