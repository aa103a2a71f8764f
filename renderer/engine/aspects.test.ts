import { mkdirSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { addSubdataset, gitClone, makeDataset } from '../../e2e/support/datasets';
import { lading, succeed } from '../../e2e/support/engine';
import { scratch } from '../../e2e/support/sandbox';
import { writeFiles } from '../../e2e/support/tools';
import { CHANGES, READS } from './aspects';

test('an answer changes only if its query reads something that the job is said to change', async () => {
  const source = await makeDataset({ 'a.dat': 'a', 'b.dat': 'b' });
  await addSubdataset(source, 'sub', { 'c.dat': 'c' });
  const dataset = await gitClone(source);
  const outside = scratch();
  writeFiles(outside, { 'new.dat': 'new' });
  mkdirSync(join(outside, 'disk'));
  // Those that read all of a dataset cannot be missed.
  const queries = [
    ['changes.discarded'],
    ['changes.summary'],
    ['dataset.status'],
    ['dataset.subdataset', { path: 'sub' }],
    ['history.commit', { revision: 'HEAD' }],
    ['history.log'],
    ['history.log', { path: 'sub' }],
    ['history.refs'],
    ['housekeeping.history'],
    ['login.list'],
    ['metadata.read', { path: 'a.dat' }],
    ['remote.list'],
    ['run.list'],
    ['search.files', { text: 'dat' }],
    ['tree.list'],
    ['tree.rollups'],
  ];
  const jobs = [
    ['content.get', { paths: ['a.dat'] }],
    ['dataset.install', { paths: ['sub'] }],
    ['metadata.set', { path: 'a.dat', fields: { kind: ['bat'] } }],
    ['history.createTag', { name: 'v1' }],
    ['remote.add', { name: 'disk', type: 'directory', location: join(outside, 'disk') }],
    ['sibling.create', { name: 'backup', url: join(outside, 'backup') }],
    ['sibling.push', { to: 'backup' }],
    ['housekeeping.check', {}],
    ['content.drop', { paths: ['a.dat'] }],
    ['files.add', { sources: [join(outside, 'new.dat')], folder: '' }],
    ['files.delete', { paths: ['b.dat'] }],
    ['changes.discard', { paths: ['b.dat'] }],
    ['dataset.save', { message: 'Add new.dat' }],
    ['sibling.remove', { name: 'backup' }],
  ];
  const ask = () =>
    Promise.all(
      queries.map(async ([name, params]) => JSON.stringify(await lading(name, { dataset, ...params }))),
    );
  const missed = [];
  let before = await ask();
  for (const [job, params] of jobs) {
    await succeed(job, { dataset, ...params });
    const after = await ask();
    for (const [at, [name]] of queries.entries()) {
      const isReloaded = READS[name][1].some((aspect) => CHANGES[job].includes(aspect));
      if (after[at] !== before[at] && !isReloaded) missed.push(`${job} changes ${name}`);
    }
    before = after;
  }
  expect(missed).toEqual([]);
});
