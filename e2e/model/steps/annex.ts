import { unsavedIn } from '../oracle/datasets';
import { sh } from '../step';
import type { File, Kind, Situation } from './situation';

// git-annex and DataLad, as their own users run them.

const annexOn = (command: string, fits: (file: File) => unknown) => (now: Situation) => {
  const file = now.file(fits);
  return file && { shell: `${sh`git -C ${file.tree.root} annex`} ${command} ${sh`-q -- ${file.name}`}` };
};

const dataladOn = (command: string, fits: (file: File) => unknown) => (now: Situation) => {
  const file = now.namedFile(fits);
  return file && { cwd: file.tree.root, datalad: [command, `./${file.name}`] };
};

const isPresent = (file: File): boolean => file.isHere && !file.isUnsaved;

/** Ways to keep files, with which a sequence often opens. */
export const MODE_STEPS: Record<string, Kind> = {
  adjust: {
    weight: 0.2,
    make: (now) =>
      now.trees
        .filter(
          ({ root, branch }) => branch === 'refs/heads/main' && (root !== 'ds' || now.random.chance(0.7)),
        )
        .reverse()
        .map(({ root }) => ({ shell: sh`git -C ${root} annex adjust -q --unlock` })),
  },
  thin: {
    weight: 0.2,
    next: ['unlock', 'save unlocked'],
    make: (now) => ({
      shell: now.trees.map(({ root }) => sh`git -C ${root} config annex.thin true`).join('; '),
    }),
  },
  'save unlocked': {
    weight: 0.4,
    next: ['edit', 'drop'],
    make(now) {
      const { root } = now.tree();
      return { shell: sh`git -C ${root} annex unlock -q && git -C ${root} commit -qm Unlock` };
    },
  },
};

export const ANNEX_STEPS: Record<string, Kind> = {
  ...MODE_STEPS,
  'annex add': {
    weight: 1,
    next: ['discard', 'write', 'drop unused', 'safety'],
    make: annexOn('add', (file) => file.isUnsaved),
  },
  'annex unlock': {
    weight: 1.5,
    next: ['edit', 'save', 'drop'],
    make: annexOn('unlock', ({ content }) => content.link),
  },
  'annex lock': {
    weight: 0.7,
    make: annexOn('lock', (file) => file.key && !file.content.link && !file.isUnsaved),
  },
  'annex drop': { weight: 0.7, make: annexOn('drop', isPresent) },
  'annex copy': {
    weight: 0.8,
    next: ['free', 'safety'],
    make(now) {
      const tree = now.tree();
      const to = now.sibling(tree)?.replace(/^ria$/, 'ria-storage');
      return to && { shell: sh`git -C ${tree.root} annex copy -q --to ${to}` };
    },
  },
  numcopies: {
    weight: 1,
    rare: true,
    next: ['add the folder twice', 'back up', 'free'],
    make: (now) => ({ shell: sh`git -C ${now.tree().root} annex numcopies -q 2` }),
  },
  'datalad save': {
    weight: 0.8,
    make: (now) =>
      now.tree((tree) => unsavedIn(tree).length > 0) && {
        cwd: now.top(),
        datalad: ['save', '-r', '-m', `Step ${now.number}`],
      },
  },
  'datalad get': { weight: 0.7, make: dataladOn('get', (file) => file.key && !file.isHere) },
  'datalad drop': { weight: 0.5, make: dataladOn('drop', isPresent) },
  'datalad push': {
    weight: 0.4,
    next: ['safety', 'uninstall'],
    make(now) {
      const tree = now.tree();
      const to = now.sibling(tree);
      return to && { cwd: tree.root, datalad: ['push', '--to', to] };
    },
  },
};
