import { mkdirSync } from 'node:fs';
import { join } from 'node:path';
import { addSubdataset, gitClone, makeDataset } from '../support/datasets';
import {
  annexLink,
  blob,
  commitTo,
  keyFor,
  makeFilledDataset,
  makeLargeDataset,
  numberedPaths,
} from '../support/large';
import { scratch } from '../support/sandbox';
import { exec, git } from '../support/tools';

const made = new Map();
function once(name, make) {
  if (!made.has(name)) made.set(name, make());
  return made.get(name);
}

/** Annexed files in folders of 1,000, none of them here, in a clone that git-annex has initialised. */
export const manyFiles = (count, logs = true) =>
  once(`files ${count}`, async () => {
    const root = await makeLargeDataset(join(scratch(), 'files'), numberedPaths(count / 1000, 1000), {
      logs,
    });
    await git(root, 'annex', 'init', '-q');
    return root;
  });

/** Twenty installed subdatasets of five small files each. */
export const twentySubdatasets = () =>
  once('twenty', async () => {
    const root = await makeDataset({ 'README.md': 'Twenty\n' }, join(scratch(), 'twenty'));
    for (let n = 0; n < 20; n++) {
      await addSubdataset(
        root,
        `sub-${n}`,
        Object.fromEntries([0, 1, 2, 3, 4].map((file) => [`f${file}.dat`, `${n} ${file}\n`])),
      );
    }
    return root;
  });

export async function copyOf(root) {
  const copy = join(scratch(), 'copy');
  await exec('/', 'cp', ['-a', root, copy]);
  return copy;
}

/** A superdataset of `total` subdatasets, none installed, each with five annexed files. */
export async function manySubdatasets(total) {
  const template = await makeLargeDataset(join(scratch(), 'template'), numberedPaths(1, 5));
  await exec(template, 'sh', ['-c', 'rm -rf .git/hooks']);
  const commit = await git(template, 'rev-parse', 'HEAD');
  const root = join(scratch(), 'super');
  const paths = Array.from({ length: total }, (_, n) => `subjects/${100000 + n}`);
  mkdirSync(root);
  await git(root, 'init', '-q');
  const modules = paths
    .map((path) => `[submodule "${path}"]\n\tpath = ${path}\n\turl = ${template}\n`)
    .join('');
  const links = paths.map((path) => `M 160000 ${commit} ${path}\n`).join('');
  await exec(root, 'git', ['fast-import', '--quiet'], {
    input: commitTo('main') + blob('.gitmodules', modules) + links,
  });
  await git(root, 'reset', '--hard', '-q');
  return root;
}

export async function cloneOfTenThousand() {
  return gitClone(await makeFilledDataset(join(scratch(), 'source'), numberedPaths(10, 1000)));
}

/** Two steps for each of 1,000 subjects. */
export async function twoThousandRuns() {
  const subjects = Array.from({ length: 1000 }, (_, n) => `sub-${n}`);
  const root = await makeLargeDataset(
    join(scratch(), 'runs'),
    subjects.map((subject) => `raw/${subject}.dat`),
    { logs: false },
  );
  const runs = [
    ['raw', 'clean'],
    ['clean', 'stats'],
  ].flatMap(([from, to]) =>
    subjects.map((subject) => {
      const record = {
        chain: [],
        cmd: `${to} {inputs} {outputs}`,
        exit: 0,
        inputs: [`${from}/${subject}.dat`],
        outputs: [`${to}/${subject}.dat`],
        pwd: '.',
      };
      const message = `[DATALAD RUNCMD] ${to} ${subject}\n\n=== Do not change lines below ===\n${JSON.stringify(record, null, 1)}\n^^^ Do not change lines above ^^^\n`;
      return commitTo('main', message) + annexLink(record.outputs[0], keyFor(record.outputs[0]));
    }),
  );
  await exec(root, 'git', ['fast-import', '--quiet'], {
    input: `reset refs/heads/main\nfrom ${await git(root, 'rev-parse', 'HEAD')}\n\n${runs.join('')}`,
  });
  await git(root, 'reset', '--hard', '-q');
  return root;
}
