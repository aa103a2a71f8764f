import { isWithin, toBytes } from '../step';
import { type Content, sizeOfKey, sumOfKey } from './content';
import { contentAt, GITLINK } from './history';
import type { Repository, StoredObject, Survey, WorkTree } from './survey';

// Questions about a survey.

export const isWhole = ({ key, content }: StoredObject): boolean =>
  !content.key && content.sum === sumOfKey(key);
export const hasItsSize = ({ key, content }: StoredObject): boolean => content.size === sizeOfKey(key);
export const isIgnored = (path: string): boolean => path.endsWith('.tmp');

export const objectsOf = (survey: Survey, { gitDir }: Repository): StoredObject[] =>
  survey.objects.filter(({ path }) => isWithin(path, `${gitDir}/annex`));

export const isHere = (survey: Survey, tree: WorkTree, key: string): boolean =>
  objectsOf(survey, tree.repository).some((object) => object.key === key && isWhole(object));

export const gitlinksOf = (entries: WorkTree['saved']): string[] =>
  [...entries].flatMap(([path, { mode }]) => (mode === GITLINK ? path : []));

/** A dataset and its installed subdatasets. */
export function hierarchyAt(survey: Survey, root: string): WorkTree[] {
  const tree = survey.trees.get(root);
  return tree
    ? [tree, ...gitlinksOf(tree.index).flatMap((path) => hierarchyAt(survey, `${root}/${path}`))]
    : [];
}

/** The dataset that holds a path, and the path in it. */
export function locate(survey: Survey, path: string): { tree: WorkTree; name: string; file?: Content } {
  const tree = [...survey.trees.values()].findLast(({ root }) => path.startsWith(`${root}/`));
  const name = path.slice(tree.root.length + 1);
  return { tree, name, file: tree.files.get(name) };
}

/** Whether a link leads into the annex of its own dataset. */
export const hasRightDepth = (name: string, link: string): boolean =>
  link.startsWith(`${'../'.repeat(name.split('/').length - 1)}.git/annex/objects/`);

/** Whether opening the file gives the bytes that it stands for. */
export function isReadable(survey: Survey, tree: WorkTree, name: string): boolean {
  const file = tree.files.get(name);
  if (!file?.link) return file !== undefined && !file.key;
  const target = `${tree.repository.gitDir}/${file.link.split('.git/')[1]}`;
  return hasRightDepth(name, file.link) && survey.objects.some((one) => one.path === target && isWhole(one));
}

/** The files whose bytes differ from what is saved, whatever git's status says. Ignored ones are left out. */
export function unsavedIn(tree: WorkTree): string[] {
  const subdatasets = gitlinksOf(tree.index);
  return [...new Set([...tree.files.keys(), ...tree.saved.keys()])].filter(
    (name) =>
      !isIgnored(name) &&
      !subdatasets.some((folder) => isWithin(name, folder)) &&
      tree.files.get(name)?.sum !== contentAt(tree.saved.get(name))?.sum,
  );
}

/** The full paths that a call names. */
export const pathsOf = (params): string[] =>
  params.paths?.map((path) => `${params.dataset}/${toBytes(path)}`) ?? [params.dataset];

/** The datasets that a call reaches, each with a test for the names that it covers there. */
export function scopeOf(survey: Survey, params): { tree: WorkTree; covers: (name: string) => boolean }[] {
  const paths = pathsOf(params);
  const holders = params.paths ? paths.map((path) => locate(survey, path).tree.root) : paths;
  return hierarchyAt(survey, params.dataset)
    .filter(
      ({ root }) =>
        holders.includes(root) || (params.recursive && paths.some((path) => isWithin(root, path))),
    )
    .map((tree) => ({
      tree,
      covers: (name) => paths.some((path) => isWithin(`${tree.root}/${name}`, path)),
    }));
}

/** The branch that is saved to, which on an adjusted branch is the one that it derives from. */
export const plainBranch = (ref: string | undefined): string | undefined =>
  ref?.replace(/adjusted\/(.*)\(\w+\)$/, '$1');

export const siblingsOf = ({ repository }: WorkTree): string[] =>
  [...repository.config.matchAll(/^\[remote "(.*)"\]/gm)].map((match) => match[1]);
