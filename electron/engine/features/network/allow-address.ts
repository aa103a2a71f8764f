import type { Parsed, Result } from '@shared/contract';
import { LadingError } from '@shared/errors';
import {
  Config,
  isRepositorySetting,
  NO_REPOSITORY,
  readConfig,
  setConfig,
  setGlobalConfig,
} from '../../git/config';
import type { Repository } from '../../git/repository';
import { openDataset } from '../../model/dataset';
import { installedHierarchy, readableMember } from '../../model/hierarchy';
import { allowedAddresses, isAllowed } from '../../model/network/addresses';
import { inParallel } from '../../runtime/parallel';
import { Turns } from '../../runtime/turns';
import { ALLOWED_ADDRESSES } from '../../system/private-address';

const turns = new Turns();

/** The change that adds the address to what these settings allow; none if they allow it already. */
function adding(config: Config, address: string): Record<string, string> {
  const words = allowedAddresses(config);
  return isAllowed(words, address) ? {} : { [ALLOWED_ADDRESSES]: [...words, address].join(' ') };
}

async function requireAllowed(repository: Repository, address: string): Promise<void> {
  if (isAllowed(allowedAddresses(await readConfig(repository)), address)) return;
  throw new LadingError(
    'bad-setting',
    `${address} is still not allowed, because the environment or an included file sets ${ALLOWED_ADDRESSES}. Add it there.`,
  );
}

/** A dataset's own setting hides the user's. */
async function allowInDataset(dataset: Repository, address: string): Promise<void> {
  const own = new Config((await readConfig(dataset)).settings.filter(isRepositorySetting));
  if (own.get(ALLOWED_ADDRESSES) === undefined) return;
  await setConfig(dataset, adding(own, address));
  await requireAllowed(dataset, address);
}

/** It goes into the user's own settings, where it also holds for subdatasets that are not installed yet. */
export function allowAddress({
  address,
  dataset,
}: Parsed<'network.allowAddress'>): Promise<Result<'network.allowAddress'>> {
  const top = dataset === undefined ? undefined : openDataset(dataset);
  return turns.take('', async () => {
    const { settings } = await readConfig(NO_REPOSITORY);
    await setGlobalConfig(adding(new Config(settings.filter(({ scope }) => scope !== 'command')), address));
    await requireAllowed(NO_REPOSITORY, address);
    const members = top ? await installedHierarchy(top, undefined, readableMember) : [];
    await inParallel(members, (member) => allowInDataset(member.dataset, address));
    return { done: 1, skipped: 0, failures: [], notes: [`Your datasets may now fetch from ${address}.`] };
  });
}
