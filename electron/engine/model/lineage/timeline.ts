import { keyOfPointer, POINTER_LIMIT } from '../../annex/keys';
import { logCommits } from '../../git/log';
import { GITLINK, objectSizes, readObjects, SYMLINK } from '../../git/objects';
import type { Dataset } from '../dataset';
import { type Change, Snapshot } from './snapshot';

interface Moment {
  /** The first parent. */
  parent?: Moment;
  depth: number;
  changes: Change[];
}

async function readMoments(dataset: Dataset, tips: string[]): Promise<Map<string, Moment>> {
  const commits = await logCommits(dataset, {
    tips,
    ignoreMissing: true,
    order: 'topo',
    reverse: true,
    fields: ['parents'],
    changes: 'first-parent',
  });
  const moments = new Map<string, Moment>();
  for (const { id, parents, changes } of commits) {
    const parent = moments.get(parents[0] ?? '');
    moments.set(id, { parent, depth: (parent?.depth ?? 0) + 1, changes });
  }
  return moments;
}

/** Locking or unlocking a file changes its blob but not its content, so such files go by their annex key. */
async function nameByKey(dataset: Dataset, changes: Change[]): Promise<void> {
  const linked = new Set(changes.filter(({ after }) => after?.mode === SYMLINK).map(({ path }) => path));
  const both = new Set(
    changes
      .filter(({ path, after }) => after?.mode.startsWith('100') && linked.has(path))
      .map(({ path }) => path),
  );
  const blobs = changes
    .flatMap(({ path, before, after }) => (both.has(path) ? [before, after] : []))
    .filter((blob) => blob !== null);
  const ids = [...new Set(blobs.map(({ id }) => id))];
  const sizes = await objectSizes(dataset, ids);
  const small = ids.filter((_, index) => (sizes[index] ?? Number.NaN) <= POINTER_LIMIT);
  const texts = await readObjects(dataset, small);
  const keys = new Map(small.map((id, index) => [id, keyOfPointer(texts[index]?.toString() ?? '')]));
  for (const blob of blobs) blob.id = keys.get(blob.id) ?? blob.id;
}

/**
 * A dataset's files at any of its commits, from one `git log`. One snapshot is moved from commit to commit,
 * which costs only their difference; asking git for the tree of each of thousands of runs would take minutes.
 */
export class Timeline {
  private readonly snapshot = new Snapshot();
  private position?: Moment;
  private readonly recorded = new Map<string, Set<string>>();

  private constructor(private readonly moments: Map<string, Moment>) {
    for (const { changes } of moments.values()) {
      for (const { path, after } of changes) {
        if (after?.mode === GITLINK)
          this.recorded.set(path, (this.recorded.get(path) ?? new Set()).add(after.id));
      }
    }
  }

  static async read(dataset: Dataset, tips: string[]): Promise<Timeline> {
    const moments = await readMoments(dataset, tips);
    await nameByKey(
      dataset,
      [...moments.values()].flatMap(({ changes }) => changes),
    );
    return new Timeline(moments);
  }

  has(commit: string): boolean {
    return this.moments.has(commit);
  }

  /** Every commit that was ever recorded for a subdataset. */
  commitsOf(subdataset: string): string[] {
    return [...(this.recorded.get(subdataset) ?? [])];
  }

  /** Against the first parent. */
  changesOf(commit: string): Change[] {
    return this.moments.get(commit)?.changes ?? [];
  }

  /** The net changes from one commit to another. `undefined` is the time before the first. */
  between(from: string | undefined, to: string): Change[] {
    const net = new Map<string, Change>();
    for (const change of route(this.moments.get(from ?? ''), this.moments.get(to))) {
      net.set(change.path, { ...(net.get(change.path) ?? change), after: change.after });
    }
    return [...net.values()].filter(({ before, after }) => before?.id !== after?.id);
  }

  /** Valid only until the next call. */
  at(commit: string | undefined): Snapshot {
    const target = this.moments.get(commit ?? '');
    for (const { path, after } of route(this.position, target)) this.snapshot.set(path, after);
    this.position = target;
    return this.snapshot;
  }
}

/** Back along first parents to where two commits meet, and forward from there. */
function route(from: Moment | undefined, to: Moment | undefined): Change[] {
  const back: Change[][] = [];
  const forward: Change[][] = [];
  for (let [here, there] = [from, to]; here !== there; ) {
    if (here && here.depth >= (there?.depth ?? 0)) {
      back.push(here.changes.map(({ path, before, after }) => ({ path, before: after, after: before })));
      here = here.parent;
    } else if (there) {
      forward.push(there.changes);
      there = there.parent;
    }
  }
  return [...back, ...forward.reverse()].flat();
}
