import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, onTestFinished, test } from 'vitest';
import { makeDataset, saveFiles } from '../../../../e2e/support/datasets';
import { succeed } from '../../../../e2e/support/engine';
import { scratch } from '../../../../e2e/support/sandbox';
import { startSshd } from '../../../../e2e/support/sshd';
import { git } from '../../../../e2e/support/tools';

test.each(['a folder', 'SSH'])(
  "a push by %s leaves content, not pointer text, in the sibling's unlocked files",
  { tags: ['slow'] },
  async (way) => {
    const there = join(scratch(), "it's there");
    const sshd = way === 'SSH' ? await startSshd() : undefined;
    if (sshd) onTestFinished(sshd.stop);
    const dataset = await makeDataset();
    await git(dataset, 'config', 'annex.addunlocked', 'true');
    await succeed('sibling.create', { dataset, name: 'backup', url: sshd?.url(there) ?? there });
    for (const text of ['first', 'second']) {
      await saveFiles(dataset, { 'a.dat': text });
      await succeed('sibling.push', { dataset, to: 'backup' });
      expect(readFileSync(join(there, 'a.dat'), 'utf8')).toBe(text);
    }
    expect(await git(there, 'status', '--porcelain')).toBe('');
  },
);
