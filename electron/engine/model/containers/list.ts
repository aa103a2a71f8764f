import { join } from 'node:path';
import type { Result } from '@shared/contract';
import type { Failure } from '@shared/contract/common';
import { LadingError } from '@shared/errors';
import { cleanPath, isWithin, joinPath } from '@shared/paths';
import { readConfigFile } from '../../git/config';
import { inParallel } from '../../runtime/parallel';
import type { Dataset } from '../dataset';
import { memberOrNamed, walkHierarchy } from '../hierarchy';
import { DATASET_CONFIG, runSettings } from '../runs/settings';
import { type Member, subdatasetsOf } from '../subdatasets';

export type Listed = Result<'container.list'>['containers'][number];

export interface Container extends Pick<Listed, 'name' | 'image' | 'within' | 'callFormat' | 'updateUrl'> {
  extraInputs: string[];
}

export const sectionOf = (name: string): string => `datalad.containers.${name}`;

function imagePath(within: string, configured: string): string | null {
  try {
    const path = cleanPath(configured.replaceAll('\\', '/'));
    return path === '' ? null : joinPath(within, path);
  } catch {
    return null;
  }
}

async function ownContainers(dataset: Dataset, within: string, namePrefix: string): Promise<Container[]> {
  // A subdataset that commits no container is passed over without asking git for its settings.
  const committed = await readConfigFile(join(dataset.root, DATASET_CONFIG));
  if (within && !committed.keys().some((key) => key.startsWith(sectionOf('')))) return [];
  const settings = await runSettings(dataset);
  return settings.keys().flatMap((key) => {
    const name = /^datalad\.containers\.([^.]+)\.image$/.exec(key)?.[1];
    const image = name && imagePath(within, settings.get(key) ?? '');
    if (!name || !image) return [];
    const section = sectionOf(name);
    return {
      name: joinPath(namePrefix, name),
      image,
      within,
      callFormat: settings.get(`${section}.cmdexec`) ?? null,
      updateUrl: settings.get(`${section}.updateurl`) ?? null,
      extraInputs: settings.all(`${section}.extra-input`),
    };
  });
}

/** A subdataset's container is called `<submodule name>/<name>`. `enters` limits the subdatasets that are read. */
export async function containersOf(
  dataset: Dataset,
  enters: (path: string, name: string) => boolean,
  unreadable: Failure[] = [],
): Promise<Container[]> {
  const levels = await walkHierarchy<Member & { name: string }>([{ dataset, prefix: '', name: '' }], {
    async enter(child, parent) {
      const member = memberOrNamed(child, unreadable);
      const own = member && (await subdatasetsOf(parent.dataset)).get(child.path)?.name;
      const name = joinPath(parent.name, own ?? child.path);
      return member && enters(child.prefix, name) ? { ...member, name } : undefined;
    },
  });
  const members = levels.flat().sort((a, b) => (a.prefix < b.prefix ? -1 : 1));
  return (
    await inParallel(members, ({ dataset, prefix, name }) => ownContainers(dataset, prefix, name))
  ).flat();
}

/** By its name or the path of its image; '' is the dataset's only one. */
export async function findContainer(dataset: Dataset, wanted: string): Promise<Container> {
  const known = await containersOf(dataset, (path, name) => isWithin(wanted, path) || isWithin(wanted, name));
  const found =
    wanted === '' && known.length === 1
      ? known[0]
      : known.find(({ name, image }) => [name, image].includes(wanted));
  if (found) return found;
  const choices =
    known.length > 0 ? `It has: ${known.map(({ name }) => name).join(', ')}.` : 'Add one first.';
  const what = wanted ? `has no container called ${wanted}` : 'does not have exactly one container';
  throw new LadingError('no-such-container', `This dataset ${what}. ${choices}`);
}
