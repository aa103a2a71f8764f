import assert from 'node:assert/strict';
import { execFileSync } from 'node:child_process';
import { join } from 'node:path';
import { makeDataset } from '../support/datasets';
import { scratch } from '../support/sandbox';
import { git } from '../support/tools';
import { lading, measure, medianSeconds, printHeader, printRow, repeat } from './measure';

const BRANCHES = 2500;

/** A line of commits after `main`, each with a branch and a tag. */
function addRefs(dataset) {
  const commits = Array.from(
    { length: BRANCHES },
    (_, n) =>
      `commit refs/heads/b${n}\nmark :${n + 1}\ncommitter B <b@example.org> ${1.7e9 + n} +0000\ndata 0\n` +
      `from ${n === 0 ? 'refs/heads/main^0' : `:${n}`}\n\nreset refs/tags/t${n}\nfrom :${n + 1}\n`,
  );
  execFileSync('git', ['fast-import', '--quiet'], { cwd: dataset, input: commits.join('\n') });
  return git(dataset, 'pack-refs', '--all');
}

/** Back up against git's own push of the same branches and tags. */
export async function refs() {
  const rounds = await repeat(async () => {
    const dataset = await makeDataset();
    await addRefs(dataset);
    const urls = { theirs: join(scratch(), 'sibling'), ours: join(scratch(), 'sibling') };
    for (const [name, url] of Object.entries(urls)) await lading('sibling.create', { dataset, name, url });
    const patterns = ['main', 'refs/heads/b*:refs/heads/b*', 'refs/tags/*:refs/tags/*'];
    const both = async () => [
      await measure(dataset, 'git', ['push', '--quiet', 'theirs', ...patterns]),
      await lading('sibling.backUp', { dataset, to: 'ours' }),
    ];
    const times = [await both(), await both()];
    const listed = (url) => git(url, 'for-each-ref', 'refs/heads/b*', 'refs/tags');
    assert.equal(await listed(urls.ours), await listed(urls.theirs));
    return times;
  });
  printHeader('Work', 'git push', 'Back up');
  for (const [step, work] of ['5,000 new branches and tags', 'again with nothing new'].entries())
    printRow(
      work,
      ...[0, 1].map((side) => `${medianSeconds(rounds.map((round) => round[step][side])).toFixed(2)} s`),
    );
}
