import { join } from 'node:path';
import { makeDataset, saveFiles } from '../support/datasets';
import { keyFor } from '../support/large';
import { scratch } from '../support/sandbox';
import { git, ladingCli, writeFiles } from '../support/tools';

export const contentOf = (name) => `${name}\n`.repeat(30_000);
export const filesNamed = (...names) => Object.fromEntries(names.map((name) => [name, contentOf(name)]));

/** `hub`, a bare sibling, and its clone `work`: `far-*` are only in the hub, `both-*` in both, `mine-*` only in the clone. */
export async function makeTemplate() {
  const folder = scratch();
  const [work, hub] = [join(folder, 'work'), join(folder, 'hub')];
  await makeDataset(filesNamed('far-1', 'far-2', 'both-1', 'both-2'), work);
  await git(folder, 'init', '-q', '--bare', '--template=', hub);
  await git(hub, 'annex', 'init', '-q');
  // The small disk that gets filled is below git-annex's usual reserve.
  for (const repository of [work, hub]) await git(repository, 'config', 'annex.diskreserve', '0');
  await git(work, 'remote', 'add', 'origin', '../hub');
  await git(work, 'annex', 'copy', '-q', '--to', 'origin');
  await git(work, 'annex', 'drop', '-q', 'far-1', 'far-2');
  await git(work, 'annex', 'sync', '-q', '--only-annex', '--no-content');
  await git(work, 'push', '-q', '-u', 'origin', 'main');
  await saveFiles(work, filesNamed('mine-1', 'mine-2'));
  return folder;
}

/**
 * Each gives its call, the same for DataLad, and what must hold once it is complete:
 * the files whose content is in `dataset`, and those whose content is not.
 */
export const OPERATIONS = {
  clone: ({ folder, hubUrl }) => ({
    call: ['dataset.clone', { source: hubUrl, destination: join(folder, 'new') }],
    datalad: ['-C', folder, 'clone', hubUrl, 'new'],
    dataset: join(folder, 'new'),
    absent: ['far-1', 'both-1'],
  }),
  get: ({ work }) => ({
    call: ['content.get', { dataset: work }],
    datalad: ['get', '.'],
    present: filesNamed('far-1', 'far-2'),
  }),
  download: async ({ work, webUrl }) => {
    for (const name of ['far-1', 'far-2'])
      await git(
        work,
        'annex',
        'registerurl',
        keyFor(contentOf(name)).replace('.dat', ''),
        `${webUrl}/${name}`,
      );
    await git(work, 'config', 'remote.origin.annex-cost', '500');
    return {
      call: ['content.get', { dataset: work }],
      datalad: ['get', '.'],
      present: filesNamed('far-1', 'far-2'),
    };
  },
  drop: ({ work }) => ({
    call: ['content.drop', { dataset: work, paths: ['both-1', 'both-2'] }],
    datalad: ['drop', 'both-1', 'both-2'],
    absent: ['both-1', 'both-2'],
  }),
  push: ({ work }) => ({
    call: ['sibling.push', { dataset: work, to: 'origin' }],
    datalad: ['push', '--to', 'origin'],
    pushed: ['mine-1', 'mine-2'],
  }),
  store: async ({ folder, work, sshd }) => {
    const store = join(folder, 'store');
    const url = `ria+${sshd?.url(store) ?? `file://${store}`}`;
    await ladingCli('sibling.createRia', { dataset: work, name: 'store', url, newStoreOk: true });
    return {
      call: ['sibling.push', { dataset: work, to: 'store' }],
      datalad: ['push', '--to', 'store'],
      stored: { store, names: ['mine-1', 'mine-2', 'both-1', 'both-2'] },
    };
  },
  save: ({ work }) => {
    writeFiles(work, filesNamed('new-1', 'd/new-2', 'notes.md'));
    return {
      call: ['dataset.save', { dataset: work, message: 'New' }],
      datalad: ['save', '-m', 'New'],
      present: filesNamed('new-1', 'd/new-2', 'notes.md'),
    };
  },
  run: ({ work }) => ({
    call: [
      'run.execute',
      { dataset: work, cmd: 'cat far-1 > out', inputs: ['far-1'], outputs: ['out'], explicit: true },
    ],
    datalad: ['run', '--explicit', '-i', 'far-1', '-o', 'out', 'cat far-1 > out'],
    present: { out: contentOf('far-1') },
  }),
  import: ({ work, webUrl }) => {
    const table = join(scratch(), 'table.csv');
    writeFiles('/', { [table]: `name,url\nweb-1,${webUrl}/web-1\nweb-2,${webUrl}/web-2\n` });
    return {
      call: ['import.addUrls', { dataset: work, table, urlFormat: '{url}', filenameFormat: '{name}' }],
      datalad: ['addurls', table, '{url}', '{name}'],
      present: filesNamed('web-1', 'web-2'),
    };
  },
};
