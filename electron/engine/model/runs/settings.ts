import { join } from 'node:path';
import { Config, readConfig, readConfigFile } from '../../git/config';
import type { Dataset } from '../dataset';

export const DATASET_CONFIG = '.datalad/config';
const SUBSTITUTION = 'datalad.run.substitutions.';

/** DataLad's settings as it sees them: the dataset's committed ones, overridden by git's. */
export async function runSettings(dataset: Dataset): Promise<Config> {
  const layers = await Promise.all([readConfigFile(join(dataset.root, DATASET_CONFIG)), readConfig(dataset)]);
  return new Config(
    layers.flatMap(({ settings }) => settings.filter(({ key }) => key.startsWith('datalad.'))),
  );
}

/** The placeholders that `datalad.run.substitutions.<name>` defines. */
export function substitutionsIn(settings: Config): Map<string, string> {
  const keys = settings.keys().filter((key) => key.startsWith(SUBSTITUTION));
  return new Map(keys.map((key) => [key.slice(SUBSTITUTION.length), settings.get(key) ?? '']));
}

export async function substitutionsOf(dataset: Dataset): Promise<Map<string, string>> {
  return substitutionsIn(await runSettings(dataset));
}
