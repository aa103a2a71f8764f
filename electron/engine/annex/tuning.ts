import { escapeKey, hashDirLower, hashDirMixed } from './keys';

/** What `annex.tune.*` said when the annex was made. It changes the folders of objects and of logs, in every clone. */
export interface Tuning {
  objecthash1: boolean;
  objecthashlower: boolean;
  branchhash1: boolean;
}

/** The file of the git-annex branch that records the tuning. */
export const TUNING_LOG = 'difference.log';

export function parseTuning(log = ''): Tuning {
  return {
    objecthash1: log.includes('OneLevelObjectHash'),
    objecthashlower: log.includes('ObjectHashLower'),
    branchhash1: log.includes('OneLevelBranchHash'),
  };
}

const firstLevel = (folders: string): string => folders.slice(0, folders.indexOf('/'));

/** Where a work tree with this tuning keeps a key's content below `annex/objects`, and so where its links lead. */
export function objectLocation(key: string, { objecthash1, objecthashlower }: Tuning): string {
  const folders = objecthashlower ? hashDirLower(key) : hashDirMixed(key);
  return `${objecthash1 ? firstLevel(folders) : folders}/${escapeKey(key)}/${escapeKey(key)}`;
}

/** Every place below an `annex/objects` folder where a key's content can be, whatever the tuning, the likeliest first. */
export function objectLocations(key: string): string[] {
  const name = escapeKey(key);
  const deep = [hashDirMixed(key), hashDirLower(key)];
  return [...deep, ...deep.map(firstLevel)].map((folders) => `${folders}/${name}/${name}`);
}

/** The path that a file of an untuned git-annex branch has in one with this tuning. */
export function branchPath(path: string, { branchhash1 }: Tuning): string {
  return branchhash1 ? path.replace(/^([\da-f]{3})\/[\da-f]{3}\//, '$1/') : path;
}
