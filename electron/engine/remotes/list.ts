import type { Parsed, Result } from '@shared/contract';
import { LadingError, redact } from '@shared/errors';
import { type AnnexRepository, readRepositories } from '../annex/repositories';
import { type Dataset, openDataset } from '../datasets/dataset';
import { loginOf, type Settings } from './kept-logins';

export type KnownRemote = AnnexRepository & { settings: Settings };

async function specialRemotes(dataset: Dataset): Promise<KnownRemote[]> {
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

function locationOf(settings: Settings): string {
  const { type, bucket, fileprefix = '', url, rsyncurl, location } = settings;
  if (type === 'S3') return `${loginOf(settings)?.place}/${bucket}/${fileprefix}`;
  return redact(url ?? rsyncurl ?? location ?? '');
}

export async function listRemotes(params: Parsed<'remote.list'>): Promise<Result<'remote.list'>> {
  const remotes = (await specialRemotes(openDataset(params.dataset))).map(({ name, remote, settings }) => ({
    name,
    type: settings.externaltype ?? settings.type ?? '',
    location: locationOf(settings),
    enabled: remote !== undefined,
  }));
  return { remotes: remotes.sort((a, b) => a.name.localeCompare(b.name)) };
}
