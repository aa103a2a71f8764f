import { isWithin, toBytes } from '../step';
import type { Check, Finding, Observation } from './check';
import { gitlinksOf, hasRightDepth, isHere, isReadable, locate, objectsOf, unsavedIn } from './datasets';
import { contentAt } from './history';
import { isOwn, type Survey } from './survey';

// What no call may do, whether it succeeds or not.

function* savesOnlySoundFiles({ method, before, after }: Observation): Iterable<Finding> {
  if (method !== 'dataset.save') return;
  for (const tree of after.trees.values()) {
    const earlier = before.trees.get(tree.root);
    if (!earlier || !isOwn(tree.root)) continue;
    for (const [name, entry] of tree.saved) {
      const content = contentAt(entry);
      if (!content?.isWork || earlier.saved.get(name)?.id === entry.id) continue;
      const path = `${tree.root}/${name}`;
      const stored =
        objectsOf(after, tree.repository).find(({ key }) => key === content.key)?.content ?? content;
      const wasStaged = earlier.index.get(name)?.id === entry.id;
      if (stored.isPointerWithText && !wasStaged) yield ['saves a pointer with text as content', path];
      if (content.isBinary && !wasStaged) yield ['puts a binary file into git', path];
      if (content.link && !hasRightDepth(name, content.link))
        yield ['saves a link that cannot resolve', path];
      else if (content.link && isHere(after, tree, content.key) && !isReadable(after, tree, name))
        yield ['saves a link that cannot resolve', path];
      else if (content.key && isForeign(after, tree.root, content.key))
        yield ["saves a link to another dataset's content", path];
    }
    for (const path of gitlinksOf(earlier.saved))
      if (after.trees.has(`${tree.root}/${path}`) && !gitlinksOf(tree.saved).includes(path))
        yield ['dissolves a subdataset', `${tree.root}/${path}`];
  }
}

/** Whether the content is in another of the user's datasets, and neither in this one nor at any sibling. */
function isForeign(survey: Survey, root: string, key: string): boolean {
  const holders = survey.objects.filter((object) => object.key === key);
  const own = objectsOf(survey, survey.trees.get(root).repository);
  return holders.length > 0 && holders.every((object) => isOwn(object.path) && !own.includes(object));
}

function sharedBranches({ trees }: Survey): string[] {
  const places = [...trees.values()].flatMap(({ repository, branch }) =>
    branch ? `${branch} of ${repository.gitDir}` : [],
  );
  return places.filter((place, at) => places.indexOf(place) !== at);
}

function* sharesNoBranch({ before, after }: Observation): Iterable<Finding> {
  for (const place of sharedBranches(after))
    if (!sharedBranches(before).includes(place)) yield ['puts two work trees on one branch', place];
}

function* failedRestoreKeepsTheFile({ method, ok, params, before, after }: Observation): Iterable<Finding> {
  if (method !== 'history.restore' || ok) return;
  const path = `${params.dataset}/${toBytes(params.path)}`;
  const [was, is] = [locate(before, path), locate(after, path)];
  if (isReadable(before, was.tree, was.name) && !isReadable(after, is.tree, is.name))
    yield ['fails, and takes the present file away', path];
}

function* failsWithACause({ problems }: Observation): Iterable<Finding> {
  for (const { code, message } of problems)
    if (['internal', 'tool-failed', 'bad-params'].includes(code)) yield [`fails with ${code}`, message];
}

function* blamesNoCleanSibling({ params, problems, before }: Observation): Iterable<Finding> {
  const blame = problems.find(({ code, message }) => code === 'push-rejected' && /unsaved/.test(message));
  const theirs = [...before.trees.values()].filter(({ root }) => isWithin(root, params.to));
  if (blame && theirs.length > 0 && theirs.every((tree) => unsavedIn(tree).length === 0))
    yield ['blames changes that the sibling does not have', blame.message];
}

export const SOUNDNESS_CHECKS: Check[] = [
  savesOnlySoundFiles,
  sharesNoBranch,
  failedRestoreKeepsTheFile,
  failsWithACause,
  blamesNoCleanSibling,
];
