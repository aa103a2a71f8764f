import fc from 'fast-check';
import { describe, expect, test } from 'vitest';
import {
  addSubdataset,
  gitClone,
  makeDataset,
  recordSubdataset,
  saveFiles,
} from '../../../../e2e/support/datasets';
import { lading, succeed } from '../../../../e2e/support/engine';
import { importHistory, manyRuns } from '../../../../e2e/support/histories';
import { stage } from '../../../../e2e/support/stages';
import { datalad, git, ladingCli, writeFiles } from '../../../../e2e/support/tools';
import { openDataset } from '../../model/dataset';
import { Timeline } from '../../model/lineage/timeline';

const staleIn = async (dataset) => (await lading('run.stale', { dataset })).stale;
const titles = ({ runs }) => runs.map(({ title }) => title);
const labels = ({ nodes }) =>
  nodes.map(({ kind, label, count, state }) => `${kind} ${label} ${count} ${state}`);
const step = (message, inputs, files, more = {}) => ({
  message,
  files,
  record: { cmd: message, inputs, ...more },
});

const RUNNERS = {
  DataLad: (dataset, message, input, output, cmd) =>
    datalad(dataset, 'run', '-m', message, '-i', input, '-o', output, cmd),
  Lading: (dataset, message, input, output, cmd) =>
    succeed('run.execute', { dataset, message, inputs: [input], outputs: [output], cmd }),
};

describe("DataLad's runs across subdatasets", { tags: ['datalad'] }, () =>
  acrossSubdatasets(RUNNERS.DataLad),
);
describe("Lading's runs across subdatasets", () => acrossSubdatasets(RUNNERS.Lading));

function acrossSubdatasets(record) {
  const recorded = stage(async () => {
    const top = await makeDataset({ 'other.txt': 'x\n' });
    const raw = await addSubdataset(top, 'raw', { 'a.txt': 'b\na\n' });
    const run = (cwd, message, input, output, cmd) =>
      record(cwd, message, input, output, `${cmd} {inputs} > {outputs}`);
    await run(raw, 'sort', 'a.txt', 'sorted.txt', 'sort');
    await recordSubdataset(top, 'raw');
    await run(top, 'first', 'raw/s*.txt', 'first.txt', 'head -n1');
    await run(top, 'count', 'first.txt', 'raw/count.txt', 'wc -c');
    return { top, raw };
  });

  test('are traced to their sources', async () => {
    const { top } = await recorded();

    const traced = await ladingCli('run.lineage', { dataset: top, path: 'raw/count.txt' });
    expect(titles(traced.result)).toEqual(['count', 'first', 'sort']);
    expect(traced.result.sources).toEqual(['raw/a.txt']);
    expect(await lading('run.lineage', { dataset: top, path: 'other.txt' })).toEqual({
      runs: [],
      sources: [],
    });
    await expect(lading('run.lineage', { dataset: top, path: 'nope' })).rejects.toMatchObject({
      code: 'not-found',
    });
  });

  test('are traced as far as a clone has them', async () => {
    const { top } = await recorded();

    const clone = await gitClone(top);
    expect(labels(await lading('lineage.graph', { dataset: clone }))).toContain('subdataset raw 1 missing');
    expect((await lading('run.lineage', { dataset: clone, path: 'first.txt' })).sources).toEqual([
      'raw/s*.txt',
    ]);
  });

  const unlocked = stage(async () => {
    const { top, raw } = await recorded();
    await git(raw, 'annex', 'unlock', 'a.txt');
    await git(raw, 'commit', '-qm', 'Unlock');
    return { top, raw };
  });

  test('are not stale when an input is only unlocked', async () => {
    const { top } = await unlocked();
    expect(await staleIn(top)).toEqual([]);
  });

  const edited = stage(async () => {
    const { top, raw } = await unlocked();
    writeFiles(raw, { 'a.txt': 'c\nb\na\n' });
    return { top, raw };
  });

  test('go stale by an unsaved edit, and are not rerun over it', async () => {
    const { top } = await edited();
    expect((await lading('run.stale', { dataset: top })).plan[0].reasons).toEqual([
      { what: 'unsaved', path: 'raw/a.txt' },
    ]);
    await expect(lading('lineage.update', { dataset: top })).rejects.toMatchObject({ code: 'dirty-dataset' });
  });

  const saved = stage(async () => {
    const { top, raw } = await edited();
    await git(raw, 'commit', '-qam', 'Add a line');
    await recordSubdataset(top, 'raw');
    return top;
  });

  test('go stale by a saved change, each with its reason', async () => {
    const top = await saved();
    const { result } = await ladingCli('run.stale', { dataset: top });
    expect(result.stale).toEqual(['first.txt', 'raw/count.txt', 'raw/sorted.txt']);
    expect(result.plan.map(({ title, reasons }) => `${title} ${reasons[0].what}`)).toEqual([
      'sort changed',
      'first upstream',
      'count upstream',
    ]);
    await expect(lading('lineage.update', { dataset: top, agreed: [] })).rejects.toMatchObject({
      code: 'plan-changed',
    });
  });

  const updated = stage(async () => {
    const top = await saved();
    return { top, report: await succeed('lineage.update', { dataset: top }) };
  });

  test('are brought up to date in order', async () => {
    const { top, report } = await updated();

    // The first line stays "a", so the last step has nothing new to read.
    expect(report).toMatchObject({ done: 2, skipped: 1 });
    expect(await staleIn(top)).toEqual([]);
    expect(await git(top, 'status', '--porcelain')).toBe('');
    expect(await git(top, 'log', '-1', '--format=%s', '--stat')).toBe('[DATALAD RUNCMD] first');
  });

  test('leave a record that DataLad reruns', { tags: ['datalad'] }, async () => {
    const { top } = await updated();
    expect(await datalad(top, 'rerun')).toContain('run(ok)');
  });
}

test('a failing step leaves what depends on it alone, and the other steps still run', async () => {
  const dataset = await makeDataset({ 'in.md': 'ok\n' });
  for (const [message, input, cmd] of [
    ['a', 'in.md', 'grep -q ok in.md && echo a > a.md'],
    ['b', 'a.md', 'cp a.md b.md'],
    ['c', 'in.md', 'cp in.md c.md'],
  ]) {
    await succeed('run.execute', { dataset, message, cmd, inputs: [input] });
  }
  await saveFiles(dataset, { 'in.md': 'bad\n' });
  expect(await lading('lineage.update', { dataset })).toMatchObject({
    done: 1,
    skipped: 1,
    failures: [{ path: 'a.md', code: 'command-failed' }],
  });
  expect(await staleIn(dataset)).toEqual(['a.md', 'b.md']);
});

test.each([
  ['a glob gains a match', [{ files: { 'in/b': '1' } }], ['end', 'mid'], 'added'],
  ['an input is deleted', [{ files: { 'in/a': null } }], ['end', 'mid'], 'removed'],
  ['the image changes', [{ files: { image: '2' } }], ['end'], 'image'],
  ['an intermediate is edited by hand', [{ files: { mid: 'edited' } }], ['end'], 'changed'],
  [
    'only the first step is rerun',
    [{ files: { 'in/a': '2' } }, step('one', ['in/*'], { mid: '2' })],
    ['end'],
    'changed',
  ],
  ['a change is undone', [{ files: { 'in/a': '2' } }, { files: { 'in/a': '1' } }], []],
  ['a hidden or unrelated file changes', [{ files: { 'in/.x': '1', other: '1' } }], []],
  ['the stale result is deleted', [{ files: { image: '2', end: null } }], []],
  ['a run edits its input', [step('tidy', ['end'], { end: 'tidy' })], []],
  [
    'an edited result has a changed source',
    [step('tidy', ['end'], { end: 't' }), { files: { image: '2' } }],
    ['end'],
    'image',
  ],
  ['a run writes into its input folder', [step('x', ['.'], { x: '1' }), step('y', ['x'], { y: '1' })], []],
  [
    'a run in a folder reads above it',
    [step('z', ['../mid', '../../out'], { 'd/z': '1' }, { pwd: 'd' }), { files: { mid: '3' } }],
    ['d/z', 'end'],
    'changed',
  ],
  [
    '`**` reaches a deep file',
    [step('z', ['in/**/q'], { z: '1' }), { files: { 'in/.x': '1', 'in/d/e/q': '1' } }],
    ['end', 'mid', 'z'],
    'added',
  ],
])('when %s, the right results are stale', async (_, later, stale, what = undefined) => {
  const dataset = await importHistory([
    { files: { 'in/a': '1', image: '1' } },
    step('one', ['in/*'], { mid: '1' }),
    step('two', ['mid'], { end: '1' }, { extra_inputs: ['image'] }),
    ...later,
  ]);
  const found = await lading('run.stale', { dataset });
  expect(found.stale).toEqual(stale);
  expect(found.plan[0]?.reasons[0].what).toBe(what);
});

test('a run on a merged branch is traced at the versions that it saw, and exported as PROV', async () => {
  const dataset = await importHistory([
    { files: { in: '1', '.datalad/environments/tools/image': 'i' } },
    step('side', ['in'], { 'new\nline': '1' }, { extra_inputs: ['.datalad/environments/tools/image'] }),
    { parents: [0], files: { in: '2' } },
    { parents: [2, 1], files: { 'new\nline': '1' } },
    step('both', ['in', 'new\nline'], { out: '1' }),
  ]);
  expect(titles(await lading('run.lineage', { dataset, path: 'out' }))).toEqual(['both', 'side']);
  expect(labels(await lading('lineage.graph', { dataset })).sort()).toEqual([
    'container tools 1 plain',
    'file in 1 earlier',
    'file in 1 plain',
    'file new\nline 1 stale',
    'file out 1 stale',
    'run both 1 stale',
    'run side 1 stale',
  ]);
  expect(await lading('lineage.file', { dataset, path: 'in' })).toMatchObject({ madeBy: null, uses: 2 });
  expect((await lading('lineage.graph', { dataset, path: 'new\nline', direction: 'down' })).runs).toBe(1);

  const prov = await lading('lineage.prov', { dataset });
  const told = (relations) =>
    Object.values(relations)
      .map(
        (one) =>
          `${prov.activity[one['prov:activity']]['prov:label']} ${prov.entity[one['prov:entity']]['prov:label']}`,
      )
      .sort();
  expect(told(prov.used)).toEqual([
    'both in',
    'both new\nline',
    'side .datalad/environments/tools/image',
    'side in',
  ]);
  expect(told(prov.wasGeneratedBy)).toEqual(['both out', 'side new\nline']);
  expect(Object.keys(prov.entity)).toHaveLength(5);
});

test('2,000 runs fold into a few nodes, which unfold in parts and can be searched', async () => {
  const dataset = await importHistory(manyRuns(1000));
  const graph = await lading('lineage.graph', { dataset });
  expect(labels(graph).sort()).toEqual([
    'file summary.csv 1 plain',
    'files *.clean 1000 plain',
    'files *.csv 1000 plain',
    'files *.dat 1000 plain',
    'run Summarise 1 plain',
    'runs Clean sub-… 1000 plain',
    'runs Fit sub-… 1000 plain',
  ]);
  const { id } = graph.nodes.find(({ label }) => label === 'Fit sub-…');
  expect(labels(await lading('lineage.graph', { dataset, unfolded: [id] }))).toContain(
    'runs Fit sub-… 992 plain',
  );
  expect((await lading('lineage.find', { dataset, text: 'fit sub-777' })).nodes).toContain(id);
  expect((await lading('run.lineage', { dataset, path: 'summary.csv' })).runs).toHaveLength(2001);
});

test('a timeline has the files that git has, at any commit and in any order of visits', async () => {
  const files = fc.dictionary(
    fc.constantFrom('a', 'a/b', 'a/c/d', ':e', 'f g'),
    fc.constantFrom('1', '2', null),
    { maxKeys: 3 },
  );
  const commits = fc.array(fc.tuple(files, fc.nat(), fc.nat()), { minLength: 6, maxLength: 10 });
  await fc.assert(
    fc.asyncProperty(commits, async (drawn) => {
      const parentsOf = (index, ...picks) =>
        index ? [...new Set([...picks.map((pick) => pick % index), index - 1])] : [];
      const root = await importHistory(
        drawn.map(([files, a, b], index) => ({ files, parents: parentsOf(index, a, b) })),
      );
      const timeline = await Timeline.read(openDataset(root), ['HEAD']);
      for (const commit of (await git(root, 'rev-list', 'HEAD')).split('\n').sort()) {
        const found = timeline
          .at(commit)
          .match([])
          .files.map(({ path, id }) => `${id} ${path}`);
        const listed = await git(root, 'ls-tree', '-r', '--format=%(objectname) %(path)', commit);
        expect(found.sort()).toEqual(listed.split('\n').filter(Boolean).sort());
      }
    }),
    { seed: 5, numRuns: 8 },
  );
});
