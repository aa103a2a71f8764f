import { dirname, relative } from 'node:path';
import { gitlinksOf, unsavedIn } from '../oracle/datasets';
import type { WorkTree } from '../oracle/survey';
import { sh } from '../step';
import { appended, written } from './files';
import type { File, Kind, Situation } from './situation';

const git = ({ root }: WorkTree, rest: string) => ({ shell: `${sh`git -C ${root}`} ${rest}` });
const isSavedText = ({ tree, name, key }: File): boolean => tree.saved.has(name) && !key;
const isPlain = ({ branch, unfinished }: WorkTree): boolean =>
  !unfinished && /^refs\/heads\/[\w-]+$/.test(branch ?? '');
const AFTER_CONFLICT = ['save', 'discard', 'switch', 'restore', 'uninstall', 'update', 'back up'];

/** Two commits that change one file, on a new branch and on this one, and a command that stops at their conflict. */
const conflicting = (command: (branch: string) => string) => (now: Situation) => {
  const file = now.file((one) => isSavedText(one) && isPlain(one.tree) && unsavedIn(one.tree).length === 0);
  if (!file) return undefined;
  const [branch, commit] = [`b${now.number}`, git(file.tree, `commit -qam 'Step ${now.number}'`).shell];
  const lines = [
    git(file.tree, `checkout -qb ${branch}`).shell,
    written(file.path, `${now.number} theirs`),
    commit,
    git(file.tree, 'checkout -q -').shell,
    written(file.path, `${now.number} mine`),
    commit,
    `! ${git(file.tree, command(branch)).shell}`,
  ];
  return { shell: lines.join('; ') };
};

const onSubmodule = (command: (path: string) => string) => (now: Situation) => {
  const tree = now.tree(({ root }) => root.startsWith('ds/'));
  if (!tree) return undefined;
  const parent = now.survey.trees.get(dirname(tree.root));
  return parent && git(parent, command(relative(parent.root, tree.root)));
};

export const GIT_STEPS: Record<string, Kind> = {
  'git commit': {
    weight: 1.5,
    next: ['safety', 'back up', 'check integrity'],
    make(now) {
      const tree = now.tree((one) => unsavedIn(one).length > 0);
      return tree && git(tree, `add -A && ${git(tree, `commit -qm 'Step ${now.number}'`).shell}`);
    },
  },
  'git mv': {
    weight: 1.5,
    next: ['save', 'save', 'discard'],
    make(now) {
      const file = now.file(({ tree, name }) => tree.index.has(name));
      const to = file && now.destinationOf(file);
      if (!to?.startsWith(`${file.tree.root}/`)) return undefined;
      const move = git(file.tree, sh`mv -- ${file.name} ${relative(file.tree.root, to)}`);
      return { shell: `${sh`mkdir -p ${dirname(to)};`} ${move.shell}` };
    },
  },
  'git mv a subdataset': {
    weight: 1,
    rare: true,
    next: ['save', 'create subdataset'],
    make: (now) => onSubmodule((path) => `mv ${path} moved${now.number}`)(now),
  },
  'git tag': { weight: 0.4, make: (now) => git(now.tree(), `tag -m Tag t${now.number}`) },
  'git detach': {
    weight: 1,
    rare: true,
    next: ['write'],
    make: (now) => git(now.tree(), 'checkout -q --detach'),
  },
  'git stash': {
    weight: 1.5,
    next: ['write', 'uninstall', 'safety', 'drop unused'],
    make(now) {
      const tree = now.tree((one) => unsavedIn(one).length > 0);
      return tree && git(tree, 'stash -q --include-untracked');
    },
  },
  'git stash pop': {
    weight: 2,
    next: ['discard', 'save'],
    make(now) {
      const tree = now.tree(({ repository }) => repository.refs.has('refs/stash'));
      return tree && git(tree, 'stash pop -q');
    },
  },
  'conflict of a stash': {
    weight: 1.5,
    rare: true,
    next: AFTER_CONFLICT,
    make(now) {
      const file = now.file((one) => isSavedText(one) && !one.tree.unfinished);
      if (!file) return undefined;
      const lines = [
        written(file.path, `${now.number} stashed`),
        git(file.tree, 'stash -q').shell,
        written(file.path, now.number),
        git(file.tree, `commit -qam 'Step ${now.number}'`).shell,
        `! ${git(file.tree, 'stash pop -q').shell}`,
      ];
      return { shell: lines.join('; ') };
    },
  },
  'unfinished rebase': {
    weight: 1.5,
    rare: true,
    next: AFTER_CONFLICT,
    make: conflicting((branch) => `rebase ${branch}`),
  },
  'unfinished cherry-pick': {
    weight: 1.5,
    rare: true,
    next: AFTER_CONFLICT,
    make: conflicting((branch) => `cherry-pick ${branch}`),
  },
  'unfinished merge': {
    weight: 1,
    rare: true,
    next: AFTER_CONFLICT,
    make: conflicting((branch) => `merge ${branch}`),
  },
  'git abort': {
    weight: 15,
    make(now) {
      const tree = now.tree(({ unfinished }) => unfinished);
      return tree && git(tree, `${tree.unfinished} --abort`);
    },
  },
  'hide an edit': {
    weight: 2,
    rare: true,
    next: ['restore', 'restore', 'discard', 'switch', 'update', 'uninstall', 'safety'],
    make(now) {
      const file = now.file(isSavedText);
      const flag = now.random.among(['--skip-worktree', '--assume-unchanged']);
      return (
        file && [
          git(file.tree, sh`update-index ${flag} -- ${file.name}`),
          { shell: appended(file.path, now.number) },
        ]
      );
    },
  },
  'git worktree add': {
    weight: 3,
    rare: true,
    next: ['write', 'write', 'switch'],
    make(now) {
      if (now.survey.trees.has('linked')) return undefined;
      const tree = now.tree(({ index }) => gitlinksOf(index).length === 0 || now.random.chance(0.5));
      now.focus.root = 'linked';
      return tree && git(tree, 'worktree add -q -b linked "$R/linked"');
    },
  },
  'absorb a submodule': {
    weight: 2,
    rare: true,
    next: ['write', 'uninstall', 'deinit a submodule'],
    make: onSubmodule((path) => `submodule --quiet absorbgitdirs ${path}`),
  },
  'deinit a submodule': {
    weight: 1,
    rare: true,
    next: ['install', 'uninstall', 'safety'],
    make: onSubmodule((path) => `submodule --quiet deinit -f ${path}`),
  },
};
