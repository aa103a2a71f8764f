import { fixBy } from '@shared/contract/fix';
import { hasCode, LadingError, toProblem } from '@shared/errors';
import { plural } from '@shared/format';
import { checksumInKey, matchesKey } from '../../annex/checksums';
import { isWritable } from '../../annex/edited-objects';
import { KeyProgress } from '../../annex/key-progress';
import { keySize } from '../../annex/keys';
import { objectFile } from '../../annex/objects';
import { recordingPresent } from '../../annex/presence-recorder';
import type { Dataset } from '../../model/dataset';
import { type ContentPlace, LeftToAnnex } from '../../model/places/place';
import { visit } from '../../model/places/visit';
import type { Holder } from '../../model/siblings/siblings';
import { isPassing } from '../../runtime/retry';
import { orCancel, task, withTask } from '../../runtime/task';
import { targetAt } from '../../system/files';
import { passGuard } from '../../system/guard';
import type { Sent } from './sent';

/** A server that has gone silent must not hold up a cancel. What stays is replaced by the next push. */
const TIDY_WITHIN_MS = 5000;

export interface Lane {
  dataset: Dataset;
  place: ContentPlace;
  holder: Holder;
  jobs: number | undefined;
  sent: Sent;
}

const notHere = (): LadingError => new LadingError('content-absent', 'Its content is no longer here.');

/**
 * One object on its way. No lock of git-annex's is needed: a drop unlinks the file, which fails the key or leaves it
 * readable, and a write to it shows in its time.
 */
class Outgoing {
  readonly file: string;
  private readonly stamp: string;
  private verdict?: Promise<boolean | null>;
  private reading?: AbortController;

  constructor(
    private readonly dataset: Dataset,
    private readonly key: string,
  ) {
    const found = objectFile(dataset, key);
    if (!found) throw notHere();
    if (isWritable(found.stats) && !checksumInKey(key))
      throw new LeftToAnnex('Only git-annex can tell whether this content has been edited.');
    this.file = found.path;
    this.stamp = this.stampNow();
    if (found.stats.size !== (keySize(key) ?? found.stats.size)) throw this.damage();
  }

  private stampNow(): string {
    const found = targetAt(this.file);
    if (!found) throw notHere();
    return `${found.ino} ${found.size} ${found.mtimeMs}`;
  }

  private damage(): LadingError {
    return new LadingError('damaged-content', 'The content here does not match its checksum.', {
      fix: fixBy('Check integrity', 'housekeeping.check', { dataset: this.dataset.root }),
    });
  }

  /** Starts the checksum beside the transfer, so that the disk is read once for both. */
  readAlong(): void {
    if (this.verdict) return;
    this.reading = new AbortController();
    this.verdict = withTask({ signal: this.reading.signal }, () => matchesKey(this.file, this.key, null));
    this.verdict.catch(() => {});
  }

  async vouch(): Promise<void> {
    const verdict = await (this.verdict ? orCancel(this.verdict) : matchesKey(this.file, this.key, null));
    if (this.stampNow() !== this.stamp)
      throw new LadingError('changed-meanwhile', 'The content was changed while it was being sent.');
    if (verdict === false) throw this.damage();
  }

  end(): void {
    this.reading?.abort();
  }
}

/** A key of another backend has a checksum that only git-annex can make. `setpresentkey` reads a key up to a space. */
const isUnderstood = (key: string): boolean =>
  !/\s/.test(key) && (checksumInKey(key) !== null || /^(WORM|URL)-/.test(key));

async function discardUnfinished(place: ContentPlace): Promise<void> {
  // The login has been given, or was refused.
  const quietly = {
    signal: AbortSignal.timeout(TIDY_WITHIN_MS),
    env: { ...task().env, SSH_ASKPASS_REQUIRE: 'never' },
  };
  await withTask(quietly, async () => place.discardUnfinished?.()).catch(() => {});
}

/** Returns the keys that it leaves to git-annex. */
async function putEach(
  { dataset, place, jobs, sent }: Lane,
  keys: string[],
  record: (key: string) => void,
): Promise<string[]> {
  const progress = new KeyProgress();
  const underWay = new Map<string, Outgoing>();

  const sendOne = async (key: string, advanced: () => void): Promise<void> => {
    const outgoing = underWay.get(key) ?? new Outgoing(dataset, key);
    underWay.set(key, outgoing);
    const onProgress = (bytes: number): void => {
      if (bytes < (keySize(key) ?? 0)) outgoing.readAlong();
      if (progress.reach(key, bytes)) advanced();
    };
    try {
      if (await place.put?.(key, outgoing.file, onProgress, () => outgoing.vouch())) sent.moved.add(key);
    } catch (error) {
      if (!isPassing(error)) outgoing.end();
      throw hasCode(error, 'ENOENT') && !targetAt(outgoing.file) ? notHere() : error;
    }
    underWay.delete(key);
    record(key);
    progress.settle(key, true);
  };

  try {
    const left: string[] = [];
    for (const [key, error] of await visit(place, keys, sendOne, { jobs, moves: true })) {
      if (error instanceof LeftToAnnex) left.push(key);
      else {
        sent.failed.set(key, LadingError.from(toProblem(error)));
        progress.settle(key, false);
      }
    }
    return left;
  } finally {
    for (const outgoing of underWay.values()) outgoing.end();
    await discardUnfinished(place);
  }
}

/** Writes keys to a place, and has git-annex record those that are there however it ends. Returns the keys that it leaves to git-annex. */
export async function sendDirectly(lane: Lane, keys: string[]): Promise<string[]> {
  const { dataset, place, holder, sent } = lane;
  const taken = new Set(place.put ? keys.filter((key) => place.handles(key) && isUnderstood(key)) : []);
  if (taken.size === 0) return keys;
  // Nothing may be sent that git-annex is not allowed to record.
  await passGuard(dataset.root);
  const left = await recordingPresent(dataset, holder.uuid, (record) => putEach(lane, [...taken], record));
  task().log(`# Sent ${plural(sent.moved.size, 'file')} to ${holder.name}`);
  return [...keys.filter((key) => !taken.has(key)), ...left];
}
