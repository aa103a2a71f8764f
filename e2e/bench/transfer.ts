import { join } from 'node:path';
import { makeDataset, saveFiles } from '../support/datasets';
import { scratch } from '../support/sandbox';
import { startSshd } from '../support/sshd';
import { exec, git } from '../support/tools';
import { inTurn, lading, measure, medianSeconds, peak, printHeader, printRow, repeat } from './measure';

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
    const bare = scratch();
    await git(bare, 'init', '-q', '--bare');
    await git(dataset, 'remote', 'add', `history-${way}`, way === 'ssh' ? sshd.url(bare) : bare);
    await git(dataset, 'config', `remote.history-${way}.annex-ignore`, 'true');
    await lading('sibling.createRia', { dataset, name: way, url: store, newStoreOk: true });
    const rounds = await repeat(async () => {
      const theirPush = await annex('copy', '--to', `own-${way}`, 'big.dat');
      // A current git-annex initialises the bare repository, and so commits to its branch there.
      const theirHistory = await measure(dataset, 'git', [
        'push',
        '-qf',
        `history-${way}`,
        'main',
        'git-annex',
      ]);
      await forget();
      const theirGet = await annex('get', '--from', `own-${way}`, 'big.dat');
      await forget(['--from', `own-${way}`]);
      const ourPush = await lading('sibling.push', { dataset, to: way });
      await forget();
      const ourGet = await lading('content.get', { dataset });
      await forget(['--from', `${way}-storage`]);
      return {
        get: [theirGet, ourGet],
        push: [theirPush, ourPush],
        both: [inTurn(theirPush, theirHistory), ourPush],
      };
    });
    for (const work of ['get', 'push', 'both']) {
      const [theirs, ours] = [0, 1].map((side) => rounds.map((round) => round[work][side]));
      const ratio = medianSeconds(ours) / medianSeconds(theirs);
      const times = [theirs, ours].map((samples) => `${medianSeconds(samples).toFixed(2)} s`);
      printRow(
        work === 'both' ? 'the same, if git pushes the history too' : `${work} over ${way}`,
        ...times,
        `${ratio.toFixed(2)}×`,
        work === 'both' ? '' : `1.2×${ratio > 1.2 ? ', **missed**' : ''}`,
        `${peak(ours, 'megabytes')} MB`,
      );
    }
  }
  await git(dataset, 'annex', 'fsck', '-q');
  await sshd.stop();
}
