import { MARK } from './oracle/content';
import type { Random } from './random';
import { type Action, call, sh } from './step';

// A world starts as a stack of layers. Each stack is built once, and a failure is shrunk by leaving layers out too.

export type Layer = keyof typeof LAYERS;

/** Bytes that no other step writes. The name's ending decides whether they are text. */
export const printed = (name: string, label: string | number): string =>
  sh`printf ${`${name.endsWith('.bin') ? '\\0' : ''}${MARK} ${label}\\n`}`;

const save = call('dataset.save', { dataset: 'ds', message: 'Start', recursive: true });

function filled(root: string, names: string[]): Action[] {
  const lines = names.map((name) => `${printed(name, `0 ${root}/${name}`)} > ${root}/${name}`);
  return [{ shell: [`echo '*.tmp' > ${root}/.gitignore`, ...lines].join('; ') }, save];
}

const datasetsOf = (layers: Layer[]): string[] =>
  layers.flatMap(
    (layer) => ({ top: 'ds', sub: 'ds/sub', tuned: 'ds/sub', inner: 'ds/sub/inner' })[layer] ?? [],
  );

const LAYERS = {
  top: () => [
    call('dataset.create', { path: '$R/ds', setup: 'text2git' }),
    ...filled('ds', ['a.bin', 'b.bin', 't.txt']),
  ],
  sub: () => [
    call('dataset.create', { path: '$R/ds/sub', into: '$R/ds', setup: 'text2git' }),
    ...filled('ds/sub', ['a.bin', 't.txt']),
  ],
  tuned: () => [
    { shell: 'git init -q ds/sub && git -C ds/sub annex init -q -c annex.tune.objecthashlower=true' },
    { cwd: '.', datalad: ['create', '--force', '-d', 'ds', 'ds/sub'] },
    { shell: "echo '.gitignore annex.largefiles=nothing' >> ds/sub/.gitattributes" },
    ...filled('ds/sub', ['a.bin', 't.txt']),
  ],
  inner: () => [
    call('dataset.create', { path: '$R/ds/sub/inner', into: '$R/ds', setup: 'text2git' }),
    ...filled('ds/sub/inner', ['a.bin']),
  ],
  backup: () => [
    call('sibling.create', { dataset: 'ds', name: 'backup', url: '$R/backup', recursive: true }),
  ],
  folder: (below: Layer[]) =>
    datasetsOf(below).flatMap((dataset) => {
      const location = `folder/${dataset.replaceAll('/', '-')}`;
      const storage = { dataset, name: 'folder', type: 'directory', location: `$R/${location}` };
      return [{ shell: `mkdir -p ${location}` }, call('remote.add', storage)];
    }),
  ria: () => [
    call('sibling.createRia', {
      dataset: 'ds',
      name: 'ria',
      url: 'ria+file://$R/ria',
      newStoreOk: true,
      recursive: true,
    }),
  ],
  backedUp: (below: Layer[]) =>
    below
      .filter((layer) => ['backup', 'folder', 'ria'].includes(layer))
      .slice(0, 1)
      .map((to) => call('sibling.backUp', { dataset: 'ds', to })),
};

/** The actions that put the last layer on those before it. */
export const actionsOfLast = (layers: Layer[]): Action[] => LAYERS[layers.at(-1)](layers.slice(0, -1));

export const canStack = (layers: Layer[]): boolean =>
  layers[0] === 'top' && (!layers.includes('inner') || layers.includes('sub'));

const STACKS: [weight: number, Layer[]][] = [
  [3, ['top', 'sub', 'backup', 'backedUp']],
  [3, ['top', 'sub', 'backup', 'folder', 'backedUp']],
  [1, ['top', 'sub', 'backup']],
  [1, ['top', 'sub', 'folder', 'backedUp']],
  [2, ['top', 'sub', 'ria', 'backedUp']],
  [1, ['top', 'sub', 'inner', 'backup', 'backedUp']],
  [1, ['top', 'tuned', 'folder', 'backedUp']],
  [2, ['top', 'backup', 'folder', 'backedUp']],
  [1, ['top', 'backup', 'folder', 'ria', 'backedUp']],
];

export const chooseLayers = (random: Random): Layer[] => random.weighted(STACKS, ([weight]) => weight)[1];
