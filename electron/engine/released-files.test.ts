import { existsSync, readdirSync, readFileSync, rmSync } from 'node:fs';
import { join } from 'node:path';
import { afterEach, beforeEach, describe, expect, onTestFinished, test, vi } from 'vitest';
import { lading, succeed } from '../../e2e/support/engine';
import { standInKeyring } from '../../e2e/support/keyring';
import { LAB, serveLab } from '../../e2e/support/lab';
import { answerPrompts } from '../../e2e/support/prompts';
import { RELEASES, restoreFiles } from '../../e2e/support/releases';
import { scratch } from '../../e2e/support/sandbox';
import { git } from '../../e2e/support/tools';
import { provideKeyring } from './system/keyring';

// e2e/released/files.ts tells what each release did to leave these files.

describe.each(RELEASES)('of what release %s wrote', (release) => {
  let [home, dataset] = [];
  const read = (path) => readFileSync(join(dataset, path), 'utf8');

  beforeEach(() => {
    ({ home, dataset } = restoreFiles(release));
    vi.stubEnv('HOME', home);
    vi.stubEnv('XDG_CONFIG_HOME', join(home, '.config'));
  });

  afterEach(() => {
    vi.unstubAllEnvs();
    const settings = readdirSync(join(home, '.config/lading'), { recursive: true });
    expect(settings.filter((name) => name.includes('damaged'))).toEqual([]);
  });

  /** Leaves nothing unsaved, as a merge needs. */
  const saveAll = () => succeed('dataset.save', { dataset, message: 'The rest' });

  test('the recent datasets are listed, and stay when another is added', async () => {
    const other = scratch();
    await lading('app.remember', { path: other });
    expect((await lading('app.recent', {})).datasets).toEqual([
      { path: other, openedAt: expect.any(Number), exists: false },
      { path: dataset, openedAt: expect.any(Number), exists: true },
    ]);
  });

  // The first release kept none of these.
  test("the window's widths, its place, its drafts and saved selections are read", async () => {
    const kept = (value) => (release === '0.1.0' ? [] : [value]);
    const { sizes, places } = await lading('app.windowState', {});
    expect(Object.entries(sizes)).toEqual(kept(['files', 300]));
    expect(places).toEqual(kept({ root: dataset, place: 'view=history' }));
    expect((await lading('bids.saved', { dataset })).selections).toEqual(
      kept({ name: 'Resting', filter: { tasks: ['rest'] } }),
    );
    expect((await lading('app.drafts', {})).drafts).toMatchObject(
      kept({ file: 'plan.md', text: 'Half a plan' }),
    );
  });

  test('a dataset that was trusted is changed without a question', async () => {
    expect(await lading('dataset.trust', { dataset })).toEqual({
      risks: [expect.stringContaining('pre-push')],
      trusted: true,
    });
    const shown = answerPrompts();
    await saveAll();
    expect(shown).toEqual([]);
  });

  test('the logins, the permissions and the S3 endpoint are listed', async () => {
    expect(await lading('login.list', {})).toMatchObject({
      logins: [{ place: LAB, account: 'ada', kept: 'keyring' }],
      permissions: [{ name: 'lab-web', place: LAB }],
      s3Endpoint: 'https://s3.lab.invalid',
    });
  });

  test('a login opens its server without a question', async () => {
    const lab = await serveLab();
    onTestFinished(lab.stop);
    await git('/', 'config', '--global', 'http.proxy', lab.url);
    provideKeyring(async () => standInKeyring);
    const shown = answerPrompts();
    const destination = join(scratch(), 'clone');
    await succeed('dataset.clone', { source: lab.source, destination });
    expect([readFileSync(join(destination, 'README.md'), 'utf8'), shown]).toEqual(['From the lab', []]);
  });

  test('discarded changes are listed, and come back as they were', async () => {
    const { discarded } = await lading('changes.discarded', { dataset });
    expect(discarded.map(({ paths }) => paths.sort())).toEqual([['drafts/new.txt', 'notes.md', 'scan.bin']]);
    expect([read('notes.md'), read('scan.bin')]).toEqual(['saved\n', '\0scan']);
    await succeed('changes.undo', { dataset, id: discarded[0].id });
    expect([read('notes.md'), read('drafts/new.txt')]).toEqual(['edited\n', 'new\n']);
    expect(await git(dataset, 'show', ':notes.md')).toBe('staged');
    expect(existsSync(join(dataset, 'scan.bin'))).toBe(false);
  });

  test('a batch is listed, and its results are merged', async () => {
    const { batches } = await lading('batch.list', { dataset });
    expect(batches).toMatchObject([
      { scheduler: 'local', jobs: [{ state: 'finished' }, { state: 'failed' }] },
    ]);
    await saveAll();
    expect(await lading('batch.merge', { dataset, id: batches[0].id })).toMatchObject({ done: 1 });
    expect(read('out/a.txt')).toBe('a\n');
    expect((await lading('run.list', { dataset })).runs).toMatchObject([{ outputs: ['out/a.txt'] }]);
  });

  test("a batch's failed job is retried, and the batch removed", async () => {
    const [{ id }] = (await lading('batch.list', { dataset })).batches;
    await saveAll();
    expect(await succeed('batch.retry', { dataset, id })).toMatchObject({ done: 1, skipped: 1 });
    const { failures } = await lading('batch.merge', { dataset, id, wait: true });
    expect(failures).toMatchObject([{ path: 'in/b.txt', code: 'command-failed' }]);
    await succeed('batch.remove', { dataset, id });
    expect((await lading('batch.list', { dataset })).batches).toEqual([]);
  });

  test('what a failed run left is named, and kept with its record', async () => {
    expect((await lading('run.leftovers', { dataset })).leftovers).toEqual({
      message: 'Stop halfway',
      exit: 3,
      paths: ['half.txt'],
    });
    await succeed('run.keep', { dataset });
    expect((await lading('run.list', { dataset })).runs).toMatchObject([
      { message: 'Stop halfway', exit: 3 },
    ]);
  });

  test('a file that a killed save held comes back', async () => {
    rmSync(join(dataset, 'half.txt'));
    expect(existsSync(join(dataset, 'held.bin'))).toBe(false);
    expect(await saveAll()).toMatchObject({ done: 1 });
    expect(read('held.bin')).toBe('\0only copy');
  });
});
