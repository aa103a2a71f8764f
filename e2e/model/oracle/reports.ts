import { isWithin, toBytes } from '../step';
import type { Check, Finding, Observation } from './check';
import { filesWithNoCopy, tipsOf } from './claims';
import { sumOfKey } from './content';
import {
  hierarchyAt,
  isHere,
  isReadable,
  isWhole,
  locate,
  objectsOf,
  pathsOf,
  plainBranch,
  scopeOf,
  siblingsOf,
  unsavedIn,
} from './datasets';
import { commitAt, commitsFrom, contentAt, entriesAt } from './history';
import { isOwn, type Survey, type WorkTree } from './survey';
import { missingFrom, workInHistory, workToBeHad } from './work';

// What must hold once a job has ended without a failure.

const STORAGES = ['folder', 'twin'];
const notesOf = ({ result }: Observation): string => result.notes?.join(' ') ?? '';

/** The siblings that a world starts with lie in the folder of their name. */
const atSibling = (name: string) => (path: string) =>
  ['backup', 'folder', 'ria'].includes(name) ? isWithin(path, name) : !isOwn(path);

/** Each file of the work trees that a call covers. */
function* filesOf(survey: Survey, params) {
  for (const { tree, covers } of scopeOf(survey, params))
    for (const [name, file] of tree.files) {
      const saved = contentAt(tree.saved.get(name));
      if (covers(name) && file.isWork) yield { tree, name, file, saved, path: `${tree.root}/${name}` };
    }
}

/** `--skip-worktree` asks that a file be left out of saves, and out of discards of all changes. */
function* nothingIsUnsaved({ params, after }: Observation): Iterable<Finding> {
  for (const { tree, covers } of scopeOf(after, params)) {
    for (const name of unsavedIn(tree).filter(covers))
      if (!tree.index.get(name)?.isSkipped)
        yield ['leaves a change', `${tree.root}/${name} differs from HEAD`];
    for (const [name, { isConflict }] of tree.index)
      if (isConflict && covers(name)) yield ['leaves a conflict', `${tree.root}/${name}`];
  }
}

function* got({ params, after }: Observation): Iterable<Finding> {
  for (const { tree, name, file, path } of filesOf(after, params)) {
    if (!file.key || isReadable(after, tree, name)) continue;
    // A file that was moved by hand leads nowhere until it is saved, but its content can be here.
    if (!isHere(after, tree, file.key)) yield ['leaves content absent', path];
    else if (!file.link && !unsavedIn(tree).includes(name))
      yield ['leaves a pointer in place of content', path];
  }
}

function* dropped(seen: Observation): Iterable<Finding> {
  const { params, after } = seen;
  for (const { tree, file, saved, path } of filesOf(after, params)) {
    if (saved?.sum === file.sum) {
      if (saved.key && isHere(after, tree, saved.key) && !notesOf(seen)) yield ['leaves content here', path];
    } else if (
      !file.key &&
      !path.endsWith('.tmp') &&
      pathsOf(params).includes(path) &&
      !/save/i.test(notesOf(seen))
    )
      yield ['is silent about an unsaved file', path];
  }
}

function* unlocked({ params, after }: Observation): Iterable<Finding> {
  for (const { file, saved, path } of filesOf(after, params))
    if (file.key && saved?.key === file.key) yield ['leaves a file that cannot be edited', path];
}

function* backedUp({ params, after }: Observation): Iterable<Finding> {
  const there = workToBeHad(after, atSibling(params.to), 'checksum');
  for (const tree of hierarchyAt(after, params.dataset)) {
    if (params.missing === 'skip' && !siblingsOf(tree).includes(params.to)) continue;
    for (const { key } of objectsOf(after, tree.repository).filter(isWhole))
      if (!there.has(`bytes ${sumOfKey(key)}`))
        yield ['leaves content without a whole copy', `${key} of ${tree.root}`];
    for (const path of filesWithNoCopy(after, tree)) yield ['is silent about a file with no copy', path];
    if (STORAGES.includes(params.to)) continue;
    for (const { text } of missingFrom(there, workInHistory(tipsOf(tree, /^refs\/(heads|tags)/), tree.root)))
      yield ['leaves history behind', text];
  }
}

function* checkedSiblings({ params, after }: Observation): Iterable<Finding> {
  for (const { tree } of scopeOf(after, params))
    for (const path of filesWithNoCopy(after, tree)) yield ['is silent about a file with no copy', path];
}

function* pushed({ params, after }: Observation): Iterable<Finding> {
  const there = workToBeHad(after, atSibling(params.to), 'size');
  for (const { tree } of scopeOf(after, params)) {
    if (!tree.head || (params.missing === 'skip' && !siblingsOf(tree).includes(params.to))) continue;
    const unsaved = unsavedIn(tree);
    for (const [name, entry] of params.data === 'none' ? [] : tree.saved) {
      const { key, sum } = contentAt(entry) ?? {};
      if (key && !unsaved.includes(name) && isHere(after, tree, key) && !there.has(`bytes ${sum}`))
        yield ['leaves content behind', `${tree.root}/${name}`];
    }
    if (STORAGES.includes(params.to) || !tree.branch) continue;
    for (const { text } of missingFrom(there, workInHistory([tree.head], tree.root)))
      yield ['leaves history behind', text];
  }
}

function* updated({ params, after }: Observation): Iterable<Finding> {
  const tree = after.trees.get(params.dataset);
  const branch = plainBranch(tree.branch);
  const theirs = after.trees.get(tree.root.replace(/^\w+/, params.sibling))?.repository.refs.get(branch);
  if (theirs && !commitsFrom([tree.repository.refs.get(branch)]).has(theirs))
    yield ["leaves out the sibling's commits", `${tree.root} lacks "${commitAt(theirs).subject}"`];
}

function versionAt(tree: WorkTree, revision: string, name: string) {
  let commit = tree.head;
  for (let back = Number(revision.split('~')[1] ?? 0); back > 0 && commit; back--)
    [commit] = commitAt(commit).parents;
  return commit && contentAt(entriesAt(commit).get(name));
}

function* restored({ params, before, after }: Observation): Iterable<Finding> {
  const path = `${params.dataset}/${toBytes(params.path)}`;
  const { tree, name, file } = locate(after, path);
  const wanted = versionAt(locate(before, path).tree, params.revision, name);
  if (wanted && (file?.sum !== wanted.sum || !isReadable(after, tree, name)))
    yield ['does not put the version in place', `${path} at ${params.revision}`];
}

function* broughtBack({ params, before, after }: Observation): Iterable<Finding> {
  const trees = [...after.trees.values()].filter(({ root }) => isOwn(root));
  const contents = trees.flatMap(({ files, index }) => [
    ...files.values(),
    ...[...index.values()].map(contentAt),
  ]);
  const inPlace = new Set(contents.map((content) => content?.sum));
  for (const [path, { sum, isWork }] of before.discarded)
    if (isWork && path.includes(`/${params.id}/`) && !inPlace.has(sum))
      yield ['does not bring a file back', path];
}

function* switched({ params, after }: Observation): Iterable<Finding> {
  const { branch } = after.trees.get(params.dataset);
  if (params.kind !== 'tag' && plainBranch(branch) !== `refs/heads/${params.name}`)
    yield ['stays where it was', `on ${branch}`];
}

function* moved({ params, before, after }: Observation): Iterable<Finding> {
  for (const move of params.moves) {
    const [from, to] = [move.from, move.to].map((path) => `${params.dataset}/${toBytes(path)}`);
    const [was, is] = [locate(before, from), locate(after, to)];
    if (!was.file || from === to) continue;
    if (is.file?.sum !== was.file.sum || locate(after, from).file)
      yield ['does not move the file', `${from} to ${to}`];
    else if (isReadable(before, was.tree, was.name) && !isReadable(after, is.tree, is.name))
      yield ['leaves the file unreadable', to];
  }
}

function* deleted({ params, after }: Observation): Iterable<Finding> {
  for (const { path } of filesOf(after, params)) yield ['leaves the file', path];
}

const subdatasetsAre = (installed: boolean): Check =>
  function* ({ params, after }) {
    for (const path of pathsOf(params))
      if (after.trees.has(path) !== installed)
        yield [installed ? 'installs nothing' : 'leaves the clone', path];
  };

function* checked({ params, after }: Observation): Iterable<Finding> {
  for (const { tree, name, file, saved, path } of filesOf(after, params))
    if (
      file.link &&
      saved?.link === file.link &&
      isHere(after, tree, file.key) &&
      !isReadable(after, tree, name)
    )
      yield ['passes a link that cannot resolve', path];
}

export const REPORT_CHECKS: Record<string, Check> = {
  'dataset.save': nothingIsUnsaved,
  'changes.discard': nothingIsUnsaved,
  'changes.undo': broughtBack,
  'content.get': got,
  'content.drop': dropped,
  'content.unlock': unlocked,
  'sibling.backUp': backedUp,
  'sibling.fetch': checkedSiblings,
  'sibling.push': pushed,
  'dataset.update': updated,
  'history.restore': restored,
  'history.switch': switched,
  'files.move': moved,
  'files.delete': deleted,
  'dataset.install': subdatasetsAre(true),
  'dataset.uninstall': subdatasetsAre(false),
  'dataset.remove': subdatasetsAre(false),
  'housekeeping.check': checked,
};
