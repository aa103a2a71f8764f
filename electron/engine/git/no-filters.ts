import { join } from 'node:path';
import { LRUCache } from 'lru-cache';
import { orCancel, uncancellable } from '../runtime/task';
import { entryAt, readTextIfPresent } from '../system/files';
import { NO_REPOSITORY, readConfig } from './config';
import type { Repository, WorkTree } from './repository';

/** A partial clone would fetch a missing object, through whatever program its settings name. */
const NO_FETCH = { GIT_ALLOW_PROTOCOL: 'none' };

const filtersIn = async (repository: Repository): Promise<string[]> => [
  ...(await readConfig(repository)).sections('filter').keys(),
];

const usersOwn = new LRUCache<'filters', Promise<string[]>>({ max: 1, ttl: 10_000 });

function usersFilters(): Promise<string[]> {
  const filters = usersOwn.get('filters') ?? uncancellable(() => filtersIn(NO_REPOSITORY));
  usersOwn.set('filters', filters, { noUpdateTTL: true });
  return orCancel(filters);
}

/** Most datasets define git-annex's filter and no other, which shows without starting git for each. */
async function filtersOf(dataset: WorkTree): Promise<string[]> {
  const text = (await readTextIfPresent(join(dataset.commonDir, 'config'))) ?? '';
  const unusual =
    /\[\s*(filter|include)/i.test(text.replace('[filter "annex"]', '')) ||
    entryAt(join(dataset.gitDir, 'config.worktree'));
  return unusual ? filtersIn(dataset) : ['annex', ...(await usersFilters())];
}

/** The environment in which git reads the dataset's own work tree, whatever `core.worktree` says, without running a filter or fetching a missing object. */
export async function envWithoutFilters(dataset: WorkTree): Promise<Record<string, string>> {
  const env: Record<string, string> = { ...NO_FETCH, GIT_WORK_TREE: dataset.root };
  let count = Number(process.env.GIT_CONFIG_COUNT) || 0;
  for (const name of await filtersOf(dataset)) {
    for (const [variable, value] of Object.entries({
      clean: '',
      smudge: '',
      process: '',
      required: 'false',
    })) {
      env[`GIT_CONFIG_KEY_${count}`] = `filter.${name}.${variable}`;
      env[`GIT_CONFIG_VALUE_${count++}`] = value;
    }
  }
  return { ...env, GIT_CONFIG_COUNT: String(count) };
}
