import assert from 'node:assert/strict';
import { manyFiles, manySubdatasets } from './fixtures';
import { lading, medianSeconds, peak, printHeader, printRow, REPEATS, repeat } from './measure';

async function report(work, method, params, check, times = REPEATS) {
  const samples = await repeat(() => lading(method, params), times);
  check(JSON.parse(samples[0].stdout));
  printRow(
    work,
    `${medianSeconds(samples).toFixed(2)} s`,
    `${peak(samples, 'megabytes')} MB`,
    peak(samples, 'handles'),
    peak(samples, 'children'),
  );
}

export async function growth() {
  printHeader('Work', 'Time', 'Peak memory', 'Open handles', 'Child processes');
  for (const count of [100_000, 1_000_000]) {
    const dataset = await manyFiles(count, false);
    const files = count.toLocaleString('en');
    await report(`totals of ${files} files`, 'dataset.summary', { dataset }, ({ annexed }) =>
      assert.equal(annexed.files, count),
    );
    await report(`status of ${files} files`, 'dataset.status', { dataset }, ({ changes }) =>
      assert.deepEqual(changes, []),
    );
    await report(
      `a 1,000-file folder among ${files}`,
      'tree.list',
      { dataset, path: 'd050' },
      ({ entries }) => assert.equal(entries.length, 1000),
    );
  }
  for (const [total, installed] of [
    [450, 100],
    [4500, 1000],
  ]) {
    const dataset = await manySubdatasets(total);
    const what = `${total.toLocaleString('en')} subdatasets, ${installed.toLocaleString('en')} installed`;
    const paths = Array.from({ length: installed }, (_, n) => `subjects/${100000 + n}`);
    await report(
      `installing ${installed.toLocaleString('en')} of ${total.toLocaleString('en')} subdatasets (one run)`,
      'dataset.install',
      { dataset, paths },
      ({ done }) => assert.equal(done, installed),
      1,
    );
    await report(`totals of ${what}`, 'dataset.summary', { dataset, recursive: true }, ({ subdatasets }) =>
      assert.deepEqual(subdatasets, { total, installed }),
    );
    await report(`status of ${what}`, 'dataset.status', { dataset, recursive: true }, ({ changes }) =>
      assert.deepEqual(changes, []),
    );
    await report(`listing ${what}`, 'tree.list', { dataset, path: 'subjects' }, ({ entries }) =>
      assert.equal(entries.length, total),
    );
  }
}
