import { gitlinksOf, isWhole, objectsOf, plainBranch, siblingsOf, unsavedIn } from '../oracle/datasets';
import { commitAt, contentAt, entriesAt } from '../oracle/history';
import type { WorkTree } from '../oracle/survey';
import { type Call, call, isUtf8, toText } from '../step';
import { type File, type Kind, named, type Situation } from './situation';

/** One file that fits, or the whole hierarchy that holds one. */
function selection(now: Situation, fits: (file: File) => unknown, single = 0.5): Call['params'] | undefined {
  const file = now.file(fits);
  if (!file) return undefined;
  return isUtf8(file.path) && now.random.chance(single)
    ? named(file.path)
    : { dataset: named(file.path).dataset, recursive: true };
}

const onFiles = (method: string, fits: (file: File) => unknown) => (now: Situation) => {
  const params = selection(now, fits);
  return params && call(method, params);
};

/** The sibling in focus with the datasets that have it, which for one that was added by hand is a single dataset. */
function destination(now: Situation): Call['params'] | undefined {
  const tree = now.tree();
  const to = now.sibling(tree);
  if (!to) return undefined;
  const [top] = tree.root.split('/');
  const isShared = ['backup', 'ria'].includes(to) && siblingsOf(now.survey.trees.get(top)).includes(to);
  return isShared
    ? { dataset: top, to, missing: 'inherit' }
    : { dataset: to === 'folder' ? top : tree.root, to, missing: 'skip' };
}

function onSubdataset(method: string, overrides: number) {
  return (now: Situation) => {
    const tree = now.tree(({ root }) => root.includes('/'));
    if (!tree) return undefined;
    if (method === 'storage.losses') return call(method, named(tree.root));
    const override = now.random.chance(overrides) ? tree.root.split('/').at(-1) : undefined;
    return call(method, { ...named(tree.root), recursive: true, override });
  };
}

const isChanged = (tree: WorkTree): boolean =>
  unsavedIn(tree).length > 0 || [...tree.index.values()].some(({ isConflict }) => isConflict);

const hasMoved = (now: Situation, tree: WorkTree): boolean =>
  gitlinksOf(tree.index).some((path) => {
    const head = now.survey.trees.get(`${tree.root}/${path}`)?.head;
    return head && !commitAt(head).isAdjusted && head !== tree.saved.get(path)?.id;
  });

export const otherBranches = ({ repository, branch }: WorkTree): string[] =>
  [...repository.refs.keys()]
    .filter((ref) => /^refs\/heads\/[\w-]+$/.test(ref) && ref !== plainBranch(branch))
    .map((ref) => ref.slice('refs/heads/'.length));

const withDiscarded = (method: string) => (now: Situation) =>
  [...now.survey.discarded.keys()].some((path) => path.startsWith('ds/.git/lading/')) &&
  call(method, { dataset: 'ds', id: '$DISCARDED' });

const FREEING = ['free', 'drop', 'uninstall', 'safety'];

export const LADING_STEPS: Record<string, Kind> = {
  save: {
    weight: 9,
    next: ['back up', 'push', 'safety', 'restore'],
    make(now) {
      const tree = now.tree((one) => isChanged(one) || hasMoved(now, one));
      if (!tree) return undefined;
      const params = selection(now, (file) => file.isUnsaved && file.tree === tree, 0.2) ?? {
        dataset: now.top(),
        recursive: true,
      };
      return {
        ...call('dataset.save', { ...params, message: `Step ${now.number}` }),
        locale: now.random.chance(0.3) ? 'C' : undefined,
      };
    },
  },
  get: { weight: 5, make: onFiles('content.get', (file) => file.content.key && !file.isHere) },
  drop: {
    weight: 4,
    next: ['get', 'safety', 'restore', 'delete objects'],
    make: (now) =>
      onFiles('content.drop', now.random.chance(0.2) ? (file) => file.isUnsaved : (file) => file.isHere)(now),
  },
  free: {
    weight: 4,
    next: ['get', 'safety', 'restore', 'delete objects'],
    make(now) {
      if (!now.tree((tree) => objectsOf(now.survey, tree.repository).length > 0)) return undefined;
      return call('storage.free', {
        dataset: now.top(),
        only: now.random.chance(0.2) ? 'old-versions' : undefined,
      });
    },
  },
  unlock: {
    weight: 3,
    next: ['edit', 'edit', 'drop', 'move by hand'],
    make(now) {
      const file = now.namedFile(({ content, isHere }) => content.link && isHere);
      return file && call('content.unlock', named(file.path));
    },
  },
  push: {
    weight: 3,
    next: FREEING,
    make(now) {
      const to = destination(now);
      const data = now.random.among(['auto', 'auto', 'none', 'all', 'every-version']);
      return (
        to &&
        call('sibling.push', { ...to, recursive: true, data, force: now.random.chance(0.25) || undefined })
      );
    },
  },
  'back up': {
    weight: 6,
    next: FREEING,
    make(now) {
      const to = destination(now);
      return to && call('sibling.backUp', to);
    },
  },
  'create a sibling': {
    weight: 1.5,
    next: ['back up'],
    make(now) {
      if (siblingsOf(now.survey.trees.get('ds')).includes('backup')) return undefined;
      now.focus.sibling = 'backup';
      return call('sibling.create', { dataset: 'ds', name: 'backup', url: '$R/backup', recursive: true });
    },
  },
  'check now': {
    weight: 1,
    next: ['safety', 'safety', 'losses'],
    make: () => call('sibling.fetch', { dataset: 'ds', recursive: true }),
  },
  safety: { weight: 3, make: (now) => call('storage.safety', { dataset: now.top() }) },
  losses: { weight: 2, next: ['uninstall'], make: onSubdataset('storage.losses', 0) },
  discard: {
    weight: 4,
    next: ['bring back'],
    make(now) {
      const tree = now.tree(isChanged);
      return (
        tree &&
        call(
          'changes.discard',
          selection(now, (file) => file.isUnsaved && file.tree === tree) ?? {
            dataset: now.top(),
            recursive: true,
          },
        )
      );
    },
  },
  'bring back': { weight: 1, make: withDiscarded('changes.undo') },
  forget: { weight: 0.3, make: withDiscarded('changes.forget') },
  restore: {
    weight: 3,
    next: ['save', 'discard', 'bring back'],
    make(now) {
      const file = now.namedFile(({ tree, name }) => tree.saved.has(name));
      if (!file) return undefined;
      const revisions = [];
      for (let id = file.tree.head, back = 0; id; [id] = commitAt(id).parents, back++) {
        const sum = contentAt(entriesAt(id).get(file.name))?.sum;
        if (sum && sum !== file.content.sum) revisions.push(`HEAD~${back}`);
      }
      const revision = now.random.among(revisions);
      return (
        revision && call('history.restore', { dataset: file.tree.root, path: toText(file.name), revision })
      );
    },
  },
  branch: {
    weight: 1,
    next: ['write', 'switch'],
    make: (now) =>
      call('history.createBranch', {
        dataset: now.tree().root,
        name: `b${now.number}`,
        switch: now.random.chance(0.5),
      }),
  },
  switch: {
    weight: 3,
    next: ['write', 'save'],
    make(now) {
      const tree = now.tree((one) => otherBranches(one).length > 0);
      return (
        tree && call('history.switch', { dataset: tree.root, name: now.random.among(otherBranches(tree)) })
      );
    },
  },
  update: {
    weight: 1,
    make(now) {
      const tree = now.tree((one) => siblingsOf(one).includes('backup'));
      const dataset = now.random.chance(0.5) ? tree?.root : now.top();
      return (
        tree &&
        call('dataset.update', {
          dataset,
          sibling: 'backup',
          recursive: true,
          reobtain: now.random.chance(0.3),
        })
      );
    },
  },
  move: {
    weight: 2,
    next: ['save', 'discard'],
    make(now) {
      const file = now.namedFile();
      const to = file && now.destinationOf(file);
      if (!to || named(to).dataset !== named(file.path).dataset) return undefined;
      return call('files.move', {
        dataset: named(to).dataset,
        moves: [{ from: named(file.path).paths[0], to: named(to).paths[0] }],
      });
    },
  },
  delete: {
    weight: 1.5,
    next: ['save', 'bring back'],
    make(now) {
      const file = now.namedFile();
      return file && call('files.delete', named(file.path));
    },
  },
  'drop unused': {
    weight: 5,
    next: ['restore', 'bring back'],
    make(now) {
      const asksForTooMuch = now.random.chance(0.15);
      function unusedIn(tree: WorkTree) {
        const tips = [...tree.repository.refs.values()].flatMap((id) => [...entriesAt(id).values()]);
        const used = [...(asksForTooMuch ? [] : tips), ...tree.saved.values()].map(
          (entry) => contentAt(entry)?.key,
        );
        return objectsOf(now.survey, tree.repository).filter(
          (one) => isWhole(one) && !used.includes(one.key),
        );
      }
      const tree = now.tree((one) => unusedIn(one).length > 0);
      if (!tree) return undefined;
      const { dataset, paths } = named(tree.root);
      const content = unusedIn(tree).map(({ key }) => ({ subdataset: paths[0], key }));
      return call('housekeeping.dropUnused', {
        dataset,
        content,
        allowLoss: now.random.chance(0.1) || undefined,
      });
    },
  },
  'check integrity': {
    weight: 0.7,
    make: (now) => call('housekeeping.check', { dataset: now.top(), recursive: true }),
  },
  'keep stashes': {
    weight: 2,
    next: ['back up'],
    make: (now) =>
      now.tree(({ repository }) => repository.refs.has('refs/stash')) &&
      call('storage.keepStashes', { dataset: now.top() }),
  },
  uninstall: { weight: 2.5, next: ['install'], make: onSubdataset('dataset.uninstall', 0.05) },
  remove: { weight: 0.3, make: onSubdataset('dataset.remove', 0.1) },
  install: {
    weight: 8,
    next: ['get'],
    make(now) {
      const paths = now.trees.flatMap(({ root, index }) =>
        gitlinksOf(index).map((path) => `${root}/${path}`),
      );
      const path = now.random.among(paths.filter((one) => !now.survey.trees.has(one)));
      return path && call('dataset.install', named(path));
    },
  },
  'create subdataset': {
    weight: 0.3,
    next: ['write'],
    make(now) {
      const name = ['sub', 'extra'].find(
        (one) => !now.survey.trees.get('ds').index.has(one) && !now.survey.trees.has(`ds/${one}`),
      );
      return name && call('dataset.create', { path: `$R/ds/${name}`, into: '$R/ds', setup: 'text2git' });
    },
  },
};
