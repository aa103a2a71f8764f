import { LadingError } from '@shared/errors';
import type { SpecialRemote } from '../../annex/remote-log';
import type { SpecialAddress } from './address';
import { isEnabled, type Sibling, type Siblings } from './siblings';

export type SpecialSibling = Sibling & { uuid: string; special: SpecialRemote };
export type RiaStorageSibling = SpecialSibling & { address: Extract<SpecialAddress, { kind: 'ria' }> };

/** The special remotes that are not dead, enabled or not. */
export function specialSiblings({ all }: Siblings): SpecialSibling[] {
  return all.filter(
    (sibling): sibling is SpecialSibling => sibling.special !== undefined && sibling.trust !== 'dead',
  );
}

/** By its name in this clone, its logged name, or the uuid of its entry in the log. */
export function findSpecialSibling(siblings: Siblings, wanted: string): SpecialSibling | undefined {
  const all = specialSiblings(siblings);
  return (
    all.find((sibling) => isEnabled(sibling) && sibling.name === wanted) ??
    all.find(({ special }) => special.name === wanted || special.configUuid === wanted)
  );
}

/** The `ora` remotes that are enabled here, or that git-annex will enable by itself. */
export function riaStorageSiblings(siblings: Siblings): RiaStorageSibling[] {
  return specialSiblings(siblings).filter(
    (sibling): sibling is RiaStorageSibling =>
      sibling.address.kind === 'ria' &&
      sibling.address.url !== '' &&
      (isEnabled(sibling) || (sibling.special.settings.autoenable === 'true' && !siblings.here)),
  );
}

/** The storage sibling of that name, or the one that the sibling of that name depends on. */
export function riaStorageOf(siblings: Siblings, name: string): RiaStorageSibling | undefined {
  const dependsOn = siblings.all.find((sibling) => sibling.name === name)?.dependsOn ?? [];
  const storages = riaStorageSiblings(siblings);
  return storages.find((one) => one.name === name) ?? storages.find((one) => dependsOn.includes(one.name));
}

export function noSuchSpecialRemote(name: string): LadingError {
  return new LadingError('not-found', `This dataset knows no special remote named ${name}.`);
}
