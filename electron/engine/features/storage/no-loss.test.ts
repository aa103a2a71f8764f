import { createHash } from 'node:crypto';
import { existsSync, readdirSync, readFileSync, rmSync } from 'node:fs';
import { join } from 'node:path';
import fc from 'fast-check';
import { expect, test } from 'vitest';
import { addSubdataset, makeDataset } from '../../../../e2e/support/datasets';
import { lading, succeed } from '../../../../e2e/support/engine';
import { loseContent, makeSibling } from '../../../../e2e/support/siblings';
import { git, writeFiles } from '../../../../e2e/support/tools';

const SEED = Number(process.env.LADING_SEED ?? 21);
const RUNS = Number(process.env.LADING_RUNS ?? 2);

const isInstalled = (root) => existsSync(join(root, '.git'));

/** Every object of a repository, by the key that its bytes have. */
function objectsOf(root) {
  const store = join(root, '.git/annex/objects');
  const paths = existsSync(store)
    ? readdirSync(store, { recursive: true }).filter((path) => path.split('/').length === 4)
    : [];
  return new Map(paths.map((path) => [keyOf(readFileSync(join(store, path))), join(store, path)]));
}

const keyOf = (bytes) => `MD5E-s${bytes.length}--${createHash('md5').update(bytes).digest('hex')}.dat`;

/** A hierarchy, its sibling, and every version that was saved in it. Any operation may refuse; none may lose. */
class World {
  versions = [];
  count = 0;
  constructor(
    readonly dataset,
    readonly backup,
  ) {}

  async save(level, name, text) {
    const root = join(this.dataset, level);
    if (!isInstalled(root)) await succeed('dataset.install', { dataset: this.dataset, paths: [level] });
    rmSync(join(root, name), { force: true });
    if (text) writeFiles(root, { [name]: text });
    await succeed('dataset.save', { dataset: this.dataset, message: `Step ${this.count}`, recursive: true });
    if (text) this.versions.push({ level, key: keyOf(Buffer.from(text)) });
  }

  /** The sibling's disk loses objects that this clone still has, and no log learns of it. */
  rot(level) {
    const here = objectsOf(join(this.dataset, level));
    for (const [key, path] of objectsOf(join(this.backup, level))) if (here.has(key)) loseContent(path);
  }

  async changeElsewhere(level) {
    const root = join(this.backup, level);
    if (!existsSync(join(root, '.datalad'))) return;
    const text = `theirs ${this.count}`;
    writeFiles(root, { [`theirs-${this.count}.dat`]: text });
    await succeed('dataset.save', { dataset: root, message: 'Theirs', paths: [`theirs-${this.count}.dat`] });
    this.versions.push({ level, key: keyOf(Buffer.from(text)) });
  }

  step({ action, level, name, data }) {
    const { dataset } = this;
    const all = { dataset, recursive: true };
    this.count++;
    return {
      write: () => this.save(level, name, `version ${this.count}`),
      delete: () => this.save(level, name, null),
      push: () => lading('sibling.push', { ...all, to: 'backup', data, missing: 'inherit' }),
      backUp: () => lading('sibling.backUp', { dataset, to: 'backup' }),
      drop: () => lading('content.drop', all),
      free: () => lading('storage.free', { dataset }),
      get: () => lading('content.get', all),
      uninstall: () => lading('dataset.uninstall', { dataset, paths: ['sub'] }),
      elsewhere: () => this.changeElsewhere(level),
      update: () => lading('dataset.update', all),
      rot: () => this.rot(level),
    }[action]();
  }

  /** Reachable means that intact bytes exist, and that a commit on some ref names them. */
  async unreachable() {
    const lost = [];
    for (const level of ['', 'sub']) {
      const roots = [this.dataset, this.backup].map((top) => join(top, level)).filter(isInstalled);
      const objects = new Set(roots.flatMap((root) => [...objectsOf(root).keys()]));
      const logs = await Promise.all(
        roots.map((root) =>
          git(root, 'log', '--exclude=*git-annex', '--exclude=refs/annex/*', '--all', '-p', '--format='),
        ),
      );
      const history = logs.join('\n');
      lost.push(
        ...this.versions.filter(
          (one) => one.level === level && !(objects.has(one.key) && history.includes(one.key)),
        ),
      );
    }
    return lost;
  }
}

const stepAmong = (...actions) =>
  fc.record({
    action: fc.constantFrom(...actions),
    level: fc.constantFrom('sub', 'sub', ''),
    name: fc.constantFrom('a.dat', 'b.dat'),
    data: fc.constantFrom('auto', 'auto', 'none', 'every-version'),
  });

/** Each round changes something, may spread it, meets some event, and then tries to destroy. */
const round = fc.tuple(
  stepAmong('write', 'write', 'write', 'delete'),
  stepAmong('push', 'push', 'backUp', 'write'),
  stepAmong('rot', 'rot', 'elsewhere', 'update', 'get'),
  stepAmong('drop', 'free', 'uninstall', 'uninstall'),
);

test('no saved version becomes unreachable without an override', { timeout: RUNS * 300_000 }, async () => {
  const destroyed = { done: 0, refused: 0 };
  await fc.assert(
    fc.asyncProperty(
      fc.array(round, { minLength: 3, maxLength: 3 }),
      fc.boolean(),
      async (rounds, adjusted) => {
        const dataset = await makeDataset();
        const sub = await addSubdataset(dataset, 'sub');
        for (const root of adjusted ? [sub, dataset] : []) await git(root, 'annex', 'adjust', '--unlock');
        const world = new World(dataset, await makeSibling(dataset));
        for (const step of rounds.flat()) {
          const report = await world.step(step);
          if (/drop|free|uninstall/.test(step.action)) {
            if (report.done > 0) destroyed.done++;
            if (report.failures.length > 0) destroyed.refused++;
          }
          expect(await world.unreachable(), `after step ${world.count}`).toEqual([]);
        }
      },
    ),
    { seed: SEED, numRuns: RUNS, endOnFailure: true, unbiased: true },
  );
  // A run in which nothing was ever deleted, or nothing ever refused, would show little.
  expect(Math.min(destroyed.done, destroyed.refused), JSON.stringify(destroyed)).toBeGreaterThan(0);
});
