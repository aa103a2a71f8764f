import { LadingError } from '@shared/errors';
import type { Dataset } from '../dataset';
import type { Settings } from './kept-logins';
import { type AnnexRepository, readRepositories } from './siblings';

export type KnownRemote = AnnexRepository & { settings: Settings };

export async function specialRemotes(dataset: Dataset): Promise<KnownRemote[]> {
  const { all } = await readRepositories(dataset);
  return all.filter((place): place is KnownRemote => place.settings !== undefined && place.trust !== 'dead');
}

/** By its name in this clone, its recorded name, or its uuid. */
export async function specialRemoteNamed(dataset: Dataset, wanted: string): Promise<KnownRemote | undefined> {
  const all = await specialRemotes(dataset);
  return (
    all.find(({ remote, uuid }) => remote === wanted || uuid === wanted) ??
    all.find(({ settings }) => (settings.name ?? settings['sameas-name']) === wanted)
  );
}

export function noSuchRemote(name: string): LadingError {
  return new LadingError('not-found', `This dataset knows no special remote named ${name}.`);
}
