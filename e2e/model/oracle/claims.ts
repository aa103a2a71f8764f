import { join } from 'node:path';
import { isWithin } from '../step';
import type { Check, Finding, Observation } from './check';
import { sumOfKey } from './content';
import { hierarchyAt, isIgnored, isWhole, objectsOf, pathsOf, unsavedIn } from './datasets';
import { contentAt } from './history';
import { isOwn, type Survey, type WorkTree } from './survey';
import { missingFrom, workAtStake, workInHistory, workToBeHad } from './work';

// A query may warn of too much, but never of too little.

export const tipsOf = ({ repository, head }: WorkTree, refs: RegExp): string[] => [
  ...[...repository.refs].flatMap(([ref, id]) => (refs.test(ref) ? id : [])),
  ...(head ? [head] : []),
];

/** The saved files of a dataset whose content is nowhere, not even by its size. */
export function filesWithNoCopy(survey: Survey, tree: WorkTree): string[] {
  const had = workToBeHad(survey, 'anywhere', 'size');
  return [...tree.files].flatMap(([name, { key, sum }]) =>
    key && contentAt(tree.saved.get(name))?.key === key && !had.has(`bytes ${sum}`)
      ? `${tree.root}/${name}`
      : [],
  );
}

function* safety({ params, result, after, hasUnseenDamage }: Observation): Iterable<Finding> {
  const elsewhere = workToBeHad(after, (path) => !isOwn(path), 'size');
  for (const tree of hierarchyAt(after, params.dataset)) {
    const said = result.datasets.find(({ path }) => join(params.dataset, path) === tree.root);
    if (!said) {
      yield ['leaves out a dataset', tree.root];
      continue;
    }
    const edited = unsavedIn(tree).filter(
      (name) => tree.files.get(name)?.isWork && !tree.files.get(name).key,
    );
    if (said.unsaved === 0 && edited.length > 0)
      yield ['shows nothing unsaved', `${tree.root}/${edited[0]} is unsaved`];
    const ignored = [...tree.files.keys()].find(
      (name) => isIgnored(name) && !tree.index.has(name) && !tree.saved.has(name),
    );
    if (ignored && said.unsaved === 0 && !said.ignored?.files)
      yield ['is silent about an ignored file', `${tree.root}/${ignored}`];
    if (hasUnseenDamage) continue;

    const alone = objectsOf(after, tree.repository).filter(
      (object) => isWhole(object) && !elsewhere.has(`bytes ${sumOfKey(object.key)}`),
    );
    const counted = said.onlyHere.files + said.oldOnlyHere.files;
    if (counted < alone.length)
      yield [
        'counts a copy that is none',
        `${tree.root}: ${counted} said to be only here, of ${alone.map(({ key }) => key)}`,
      ];

    const [lost] = filesWithNoCopy(after, tree);
    if (lost && !said.lost?.files && !said.outOfReach?.files)
      yield ['is silent about a file with no copy', lost];

    const unshared = (refs: RegExp) =>
      missingFrom(elsewhere, workInHistory(tipsOf(tree, refs), tree.root))[0];
    const missing = unshared(said.stashes === 0 ? /^refs\/(heads|tags|stash)/ : /^refs\/(heads|tags)/);
    if (said.unpushed.commits === 0 && missing)
      yield ['shows no history at risk', `${missing.text} is only here`];
  }
}

function* losses({ params, result, after, hasUnseenDamage }: Observation): Iterable<Finding> {
  if (result.losses.length > 0 || hasUnseenDamage) return;
  const isDeleted = (path: string) => pathsOf(params).some((folder) => isWithin(path, folder));
  const left = workToBeHad(after, (path) => !isDeleted(path), 'size');
  for (const { text } of missingFrom(left, workAtStake(after, isDeleted)))
    yield ['lists no loss', `${text} is only there`];
}

export const CLAIM_CHECKS: Record<string, Check> = { 'storage.safety': safety, 'storage.losses': losses };
