import { Config } from '../../git/config';
import { gitFields } from '../../git/git';
import type { Repository } from '../../git/repository';

function overrides(): [string, unknown][] {
  try {
    return Object.entries(JSON.parse(process.env.DATALAD_CONFIG_OVERRIDES_JSON ?? '{}'));
  } catch {
    return [];
  }
}

/** `DATALAD_A_B__C` means `datalad.a.b-c`. */
function fromEnvironment(): string[] {
  const named = Object.entries(process.env)
    .filter(([name]) => name.startsWith('DATALAD_'))
    .map(([name, value]) => [name.toLowerCase().replaceAll('__', '-').replaceAll('_', '.'), value]);
  return [...overrides(), ...named].map(([key, value]) => `${key}\n${value}`);
}

/** The user's own settings as DataLad sees them: git's files, then the environment. A dataset's committed ones are not among them. */
export async function userSettings(repository: Repository = { root: '/' }): Promise<Config> {
  return new Config([...(await gitFields(repository, ['config', '-z', '--list'])), ...fromEnvironment()]);
}
