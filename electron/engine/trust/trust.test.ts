import { existsSync, utimesSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { gitClone, makeDataset, saveFiles } from '../../../e2e/support/datasets';
import { snapshot } from '../../../e2e/support/disk';
import { lading } from '../../../e2e/support/engine';
import { scratch } from '../../../e2e/support/sandbox';
import { git, writeFiles } from '../../../e2e/support/tools';
import { connect } from '../connection';
import { allMethods } from '../engine';

/** A dataset as it might arrive in a zip file: everything that can name a program names one that leaves a mark. */
async function riggedDataset() {
  const source = await makeDataset({ 'a.dat': 'a', 'README.md': 'one\n' });
  await saveFiles(source, { 'README.md': 'two\n' });
  const dataset = await gitClone(source);
  await git(dataset, 'annex', 'init');
  const mark = join(scratch(), 'mark');
  const program = `${mark}.sh`;
  const script = `#!/bin/sh\necho "$0" >> ${mark}\n`;
  writeFileSync(program, script, { mode: 0o755 });
  for (const hook of ['post-index-change', 'reference-transaction'])
    writeFileSync(join(dataset, '.git/hooks', hook), script, { mode: 0o755 });
  writeFiles(dataset, { '.git/info/attributes': '*.md filter=x diff=x\n', 'README.md': 'owt\n' });
  utimesSync(join(dataset, 'README.md'), 1, 1);
  const keys = [
    'core.fsmonitor',
    'core.sshCommand',
    'core.pager',
    'filter.x.clean',
    'filter.x.smudge',
    'diff.x.textconv',
    'diff.external',
    'gpg.program',
  ];
  const settings = [...keys.map((key) => [key, program]), ['log.showSignature', 'true']];
  writeFileSync(join(dataset, '.git/more'), '');
  for (const setting of settings) await git('/', 'config', '-f', join(dataset, '.git/more'), ...setting);
  await git('/', 'config', '-f', join(dataset, '.git/config'), 'include.path', 'more');
  return { dataset, mark };
}

test('no query runs what a dataset names, or writes to it', async () => {
  const { dataset, mark } = await riggedDataset();
  const head = await git(dataset, 'rev-parse', 'HEAD');
  const known = {
    dataset,
    path: 'README.md',
    paths: ['README.md'],
    commit: head,
    revision: head,
    text: 'a',
    to: 'origin',
    recursive: true,
  };
  const before = await snapshot(dataset);
  const answered = [];
  for (const [name, method] of Object.entries(await allMethods())) {
    if (method.label || !method.params.shape.dataset) continue;
    const params = Object.fromEntries(Object.entries(known).filter(([key]) => key in method.params.shape));
    await lading(name, params).then(
      () => answered.push(name),
      () => {},
    );
    expect(existsSync(mark), name).toBe(false);
    expect(await snapshot(dataset), name).toBe(before);
  }
  expect(answered).toEqual(expect.arrayContaining(['dataset.status', 'dataset.summary', 'content.whereis']));
});

test('a window is asked before the first change, again only when the settings change, and never for an ordinary clone', async () => {
  const { dataset, mark } = await riggedDataset();
  const asked = [];
  let answer = null;
  const window = connect((message) => {
    const [prompt] = message.prompts ?? [];
    if (!prompt) return;
    asked.push(prompt.verbatim);
    setTimeout(() => lading('job.answer', { id: prompt.id, answer }));
  });
  expect((await lading('content.get', { dataset })).failures).toMatchObject([{ code: 'untrusted' }]);
  expect(asked).toEqual([
    expect.stringMatching(/core\.sshcommand = .*filter\.x\.clean = .*hook post-index-change:\n#!/s),
  ]);
  expect(existsSync(mark)).toBe(false);

  answer = { values: {}, checked: false };
  expect(await lading('content.get', { dataset })).toMatchObject({ done: 1 });
  expect(await lading('content.drop', { dataset })).toMatchObject({ done: 1 });
  expect(asked).toHaveLength(2);
  writeFileSync(join(dataset, '.git/hooks/pre-push'), '#!/bin/sh\ntrue\n');
  await lading('content.get', { dataset });
  expect(asked).toHaveLength(3);

  expect(
    await lading('content.get', { dataset: await gitClone(await makeDataset({ b: 'b' })) }),
  ).toMatchObject({ done: 1 });
  expect(asked).toHaveLength(3);
  window.close();
});
