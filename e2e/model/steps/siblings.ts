import { dirname } from 'node:path';
import { isWhole, siblingsOf } from '../oracle/datasets';
import { commitAt } from '../oracle/history';
import { isOwn, type StoredObject, type WorkTree } from '../oracle/survey';
import { type Action, call, sh } from '../step';
import { written } from './files';
import type { Kind, Situation } from './situation';

// What happens to siblings, and siblings that are not what they seem.

const RELYING = ['free', 'drop', 'uninstall', 'back up', 'safety', 'get', 'drop unused'];
const ASKING = ['check now', 'check now', 'free', 'uninstall', 'back up'];

const damaging = (command: (path: string, size: number) => string) => (now: Situation) => {
  // A store's folders are named by a dataset's id, which differs from one run to the next.
  const rank = ({ path, key }: StoredObject) => (path.startsWith('ria/') ? `ria ${key}` : path.split('/')[0]);
  const objects = now.survey.objects.filter((one) => !isOwn(one.path) && isWhole(one));
  const object = now.random.among(objects.sort((a, b) => rank(a).localeCompare(rank(b), 'en')));
  if (!object) return undefined;
  const { path, key, content } = object;
  now.focus.sibling = path.split('/')[0];
  now.file((file) => file.key === key);
  const found = sh`f=$(find ${now.focus.sibling} -type f -name ${key} | head -1); [ -n "$f" ] && chmod u+w "$f" "$(dirname "$f")"`;
  return { shell: `${found} && ${command('"$f"', content.size)}` };
};

/** A repository that `make` puts beside the dataset, connected with Lading or with git, and then backed up to. */
const dependent = (name: string, make: (root: string) => Action) => (now: Situation) => {
  if (now.trees.some((tree) => siblingsOf(tree).includes(name)) || now.survey.trees.has(name))
    return undefined;
  const { root } = now.tree((tree) => tree.root.startsWith('ds'));
  now.focus.sibling = name;
  const connect = now.random.chance(0.5)
    ? call('sibling.add', { dataset: root, name, url: `$R/${name}` })
    : { shell: sh`git -C ${root} remote add -f ${name} "$R"/${name}` };
  return [make(root), connect];
};

const backupOf = (now: Situation, tree: WorkTree): WorkTree | undefined =>
  now.survey.trees.get(tree.root.replace(/^ds/, 'backup'));
const AFTER_ADDING = ['back up', 'back up', 'annex copy', 'uninstall', 'safety'];

export const SIBLING_STEPS: Record<string, Kind> = {
  'delete objects': { weight: 1.5, next: RELYING, make: damaging((file) => `rm -r "$(dirname ${file})"`) },
  'truncate an object': { weight: 1.2, next: RELYING, make: damaging((file) => `truncate -s 5 ${file}`) },
  'corrupt an object': {
    weight: 1.2,
    next: RELYING,
    make: damaging((file, size) => `head -c ${size} /dev/zero > ${file}`),
  },
  'delete a sibling': {
    weight: 1,
    rare: true,
    next: ASKING,
    make(now) {
      const name = now.sibling(now.tree(), (one) => ['backup', 'folder', 'ria'].includes(one));
      return name && { shell: `chmod -R u+w ${name} && rm -rf ${name}`, unseen: true };
    },
  },
  'rewind a sibling': {
    weight: 2,
    rare: true,
    next: ASKING,
    make(now) {
      const tree = now.tree((one) => one.root.startsWith('ds') && backupOf(now, one)?.head);
      const backup = tree && backupOf(now, tree);
      if (!backup || commitAt(backup.head).parents.length === 0) return undefined;
      now.focus.sibling = 'backup';
      return { shell: sh`git -C ${backup.root} reset -q --hard HEAD~`, unseen: true };
    },
  },
  'commit at a sibling': {
    weight: 1.5,
    next: ['update', 'update', 'update', 'push', 'write'],
    make(now) {
      const tree = now.tree((one) => one.root.startsWith('ds') && backupOf(now, one)?.head);
      if (!tree) return undefined;
      const [{ root }, name] = [
        backupOf(now, tree),
        now.random.among(['t.txt', 'a.bin', 'c.bin', 'notes.tmp']),
      ];
      Object.assign(now.focus, { sibling: 'backup', path: `${tree.root}/${name}` });
      const commit = sh`git -C ${root} annex add -q --no-check-gitignore ${name} && git -C ${root} commit -qm ${`Step ${now.number}`}`;
      return { shell: `[ -d ${root}/.git ] && { ${written(`${root}/${name}`, now.number)}; ${commit}; }` };
    },
  },
  'ephemeral sibling': {
    weight: 1.5,
    rare: true,
    next: AFTER_ADDING,
    make: dependent('ephemeral', (root) => ({
      cwd: '.',
      datalad: ['clone', '--reckless', 'ephemeral', `$R/${root}`, 'ephemeral'],
    })),
  },
  'shared sibling': {
    weight: 1.5,
    rare: true,
    next: AFTER_ADDING,
    make: dependent('borrower', (root) => ({ shell: sh`git clone -q --shared ${root} borrower` })),
  },
  'sibling that is a link': {
    weight: 1,
    rare: true,
    next: AFTER_ADDING,
    make: dependent('alias', (root) => ({ shell: sh`ln -sn ${root} alias` })),
  },
  'sibling with linked objects': {
    weight: 1.5,
    rare: true,
    next: AFTER_ADDING,
    make: dependent('mirror', (root) => ({
      shell: sh`git clone -q ${root} mirror && git -C mirror annex init -q && ln -s "$R"/${root}/.git/annex/objects mirror/.git/annex/`,
    })),
  },
  'add the folder twice': {
    weight: 2,
    rare: true,
    next: ['back up', 'numcopies'],
    make(now) {
      const tree = now.tree((one) => siblingsOf(one).includes('folder') && !siblingsOf(one).includes('twin'));
      if (!tree) return undefined;
      const [, place] = /annex-directory = .*\/(folder\/.*)/.exec(tree.repository.config) ?? [];
      now.focus.sibling = 'twin';
      const location = `$R/twin/${place?.split('/')[1]}`;
      const add = now.random.chance(0.5)
        ? call('remote.add', { dataset: tree.root, name: 'twin', type: 'directory', location })
        : {
            shell: `git -C ${tree.root} annex initremote -q twin type=directory encryption=none directory="${location}"`,
          };
      return place && [{ shell: `ln -sfn ${dirname(place)} twin` }, add];
    },
  },
};
