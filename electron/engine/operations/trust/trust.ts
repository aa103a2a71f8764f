import { basename, join } from 'node:path';
import { LadingError } from '@shared/errors';
import * as z from 'zod';
import { Config, isRepositorySetting, readConfig, type Setting } from '../../git/config';
import { ROUTING_SETTING } from '../../git/http-settings';
import { type Dataset, datasetAround, readableDatasetAt } from '../../model/dataset';
import { risksOf, riskySettings } from '../../model/trust/risks';
import { ask } from '../../runtime/prompts';
import { task } from '../../runtime/task';
import { digestOf } from '../../system/digest';
import { namesIn, stampOf } from '../../system/files';
import { withGuard } from '../../system/guard';
import { storedFile } from '../../system/stored-file';

/** For each folder, a digest of the settings that the user agreed to. */
const agreed = storedFile('trust.json', 1, z.object({ folders: z.record(z.string(), z.string()) }), {
  folders: {},
});
const checked = new Map<string, string>();

async function stampOfSettings({ commonDir, gitDir }: Dataset): Promise<string> {
  const hooks = (await namesIn(join(commonDir, 'hooks'))).map((name) => join(commonDir, 'hooks', name));
  return [join(commonDir, 'config'), join(gitDir, 'config.worktree'), ...hooks].map(stampOf).join();
}

export async function isAgreed({ root }: Dataset, risks: string[]): Promise<boolean> {
  return risks.length === 0 || (await agreed.read()).folders[root] === digestOf(JSON.stringify(risks));
}

const isTrusted = async (dataset: Dataset): Promise<boolean> =>
  isAgreed(dataset, (await risksOf(dataset)).risks);

/**
 * For a query that reaches out: the settings, without those that name a program which the user has not agreed to.
 * A proxy stays, since no request may go around it; its use passes the guard.
 */
export async function trustedConfig(dataset: Dataset): Promise<Config> {
  const config = await readConfig(dataset);
  const namesProgram = (setting: Setting): boolean =>
    isRepositorySetting(setting) &&
    !ROUTING_SETTING.test(setting.key) &&
    riskySettings(dataset, [setting]).length > 0;
  if (!config.settings.some(namesProgram) || (await isTrusted(dataset))) return config;
  return new Config(config.settings.filter((setting) => !namesProgram(setting)));
}

/** For the same: what needs the user's trust is refused where a job would ask for it. */
export function withoutAskingForTrust<T>(work: () => Promise<T>): Promise<T> {
  if (!task().connection.requireTrust) return work();
  return withGuard(async (folder) => {
    const dataset = datasetAround(folder, readableDatasetAt);
    if (!dataset || (await isTrusted(dataset))) return;
    throw new LadingError(
      'untrusted',
      `You have not trusted the programs or proxies that ${dataset.root} is set up to use. Getting a file shows them, and asks.`,
    );
  }, work);
}

/** Shows what the dataset around `folder` would run, and asks, once for as long as that stays the same. */
export async function requireTrust(folder: string): Promise<void> {
  const dataset = datasetAround(folder, readableDatasetAt);
  if (!dataset) return;
  const { root } = dataset;
  const stamp = await stampOfSettings(dataset);
  if (checked.get(root) === stamp) return;
  const { risks, indirect } = await risksOf(dataset);
  if (!(await isAgreed(dataset, risks))) {
    const reroutes = risks.some((risk) => ROUTING_SETTING.test(risk.split(' = ')[0] ?? ''));
    const answer = await ask(`trust ${root}`, {
      title: `Trust ${basename(root)}?`,
      message: reroutes
        ? `${root} has settings that decide who sees its requests and your logins, or that run programs:`
        : `${root} is set up to run programs whenever something in it changes:`,
      verbatim: risks.join('\n\n'),
      warning:
        'They can do anything that you can. If this folder came from someone else, clone it instead: a clone leaves the hooks and settings in its .git folder behind.',
      fields: [],
      confirm: 'Trust and continue',
    });
    if (!answer)
      throw new LadingError(
        'untrusted',
        `${root} was left as it is, because you have not trusted the programs that it is set up to run.`,
      );
    await agreed.update(({ folders }) => ({
      folders: { ...folders, [root]: digestOf(JSON.stringify(risks)) },
    }));
  }
  if (!indirect) checked.set(root, stamp);
}
