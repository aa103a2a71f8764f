import { join } from 'node:path';
import { makeDataset, saveFiles } from '../support/datasets';
import { scratch } from '../support/sandbox';
import { startSshd } from '../support/sshd';
import { exec, git } from '../support/tools';
import { lading, measure, medianSeconds, peak, printHeader, printRow, repeat } from './measure';

/** One 1 GB file to and from a RIA store, against git-annex with its own kind of remote in the same place. */
export async function transfer() {
  const sshd = await startSshd();
  const dataset = await makeDataset();
  await exec(dataset, 'sh', ['-c', 'head -c 1000000000 /dev/urandom > big.dat']);
  await saveFiles(dataset, {});
  const annex = (...args) => measure(dataset, 'git-annex', args);
  const forget = (from = []) => git(dataset, 'annex', 'drop', '--force', ...from, 'big.dat');
  printHeader('1 GB file', 'git-annex', 'Lading', 'Ratio', 'Target', 'Peak memory, Lading');
  for (const [way, store, own] of [
    ['file', `ria+file://${join(scratch(), 'store')}`, ['type=directory', `directory=${scratch()}`]],
    [
      'ssh',
      `ria+${sshd.url(join(scratch(), 'store'))}`,
      ['type=rsync', `rsyncurl=${sshd.host}:${scratch()}`],
    ],
  ]) {
    await git(dataset, 'annex', 'initremote', `own-${way}`, 'encryption=none', ...own);
    await lading('sibling.createRia', { dataset, name: way, url: store, newStoreOk: true });
    const rounds = await repeat(async () => {
      const theirPush = await annex('copy', '--to', `own-${way}`, 'big.dat');
      await forget();
      const theirGet = await annex('get', '--from', `own-${way}`, 'big.dat');
      await forget(['--from', `own-${way}`]);
      const ourPush = await lading('sibling.push', { dataset, to: way });
      await forget();
      const ourGet = await lading('content.get', { dataset });
      await forget(['--from', `${way}-storage`]);
      return { push: [theirPush, ourPush], get: [theirGet, ourGet] };
    });
    for (const work of ['push', 'get']) {
      const [theirs, ours] = [0, 1].map((side) => rounds.map((round) => round[work][side]));
      const ratio = medianSeconds(ours) / medianSeconds(theirs);
      const times = [theirs, ours].map((samples) => `${medianSeconds(samples).toFixed(2)} s`);
      printRow(
        `${work} over ${way}`,
        ...times,
        `${ratio.toFixed(2)}×`,
        `1.2×${ratio > 1.2 ? ', **missed**' : ''}`,
        `${peak(ours, 'megabytes')} MB`,
      );
    }
  }
  await git(dataset, 'annex', 'fsck', '-q');
  await sshd.stop();
}
