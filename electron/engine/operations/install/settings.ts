import type { Setting } from '../../git/config';
import { Config, readConfig } from '../../git/config';
import type { Repository } from '../../git/repository';
import { task } from '../../runtime/task';

function overrides(): [string, unknown][] {
  try {
    return Object.entries(JSON.parse(process.env.DATALAD_CONFIG_OVERRIDES_JSON ?? '{}'));
  } catch {
    // DataLad passes over it too.
    task().log('DATALAD_CONFIG_OVERRIDES_JSON is not JSON, so it is not used.');
    return [];
  }
}

/** `DATALAD_A_B__C` means `datalad.a.b-c`. */
function fromEnvironment(): Setting[] {
  const named = Object.entries(process.env)
    .filter(([name]) => name.startsWith('DATALAD_'))
    .map(([name, value]) => [name.toLowerCase().replaceAll('__', '-').replaceAll('_', '.'), value]);
  return [...overrides(), ...named].map(([key, value]) => ({ key: String(key), value: String(value) }));
}

/** The user's own settings as DataLad sees them: git's files, then the environment. A dataset's committed ones are not among them. */
export async function userSettings(repository: Repository = { root: '/' }): Promise<Config> {
  return new Config([...(await readConfig(repository)).settings, ...fromEnvironment()]);
}
