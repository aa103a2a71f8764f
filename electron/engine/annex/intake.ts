import { chmodSync, mkdirSync, renameSync, rmSync, statfsSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { hasCode, LadingError } from '@shared/errors';
import { formatBytes } from '@shared/format';
import type { Config } from '../git/config';
import type { WorkTree } from '../git/repository';
import { entryAt, namesNow, targetAt } from '../system/files';
import { hasRawBytes } from '../system/raw-bytes';
import { renamePatiently } from '../system/rename';
import { type IntakeRules, intakeRules } from './intake-rules';
import { escapeKey, keySize, unescapeKey } from './keys';
import { objectsFolder } from './objects';
import { objectLocation } from './tuning';

/**
 * Node cannot take git-annex's locks, so Lading never writes to the file that git-annex would. With this ending its own
 * still reads as a key, which `git annex unused` lists and clears like any unfinished download.
 */
const PART_ENDING = '.lading';
const LONGEST_NAME = 255;
const LOCK_PREFIX = 'lck.';

/** The keys that git-annex is getting, or was when it was killed. Only git-annex can tell which. */
function keysUnderWay(annexFolder: string): Set<string> {
  const folder = join(annexFolder, 'transfer', 'download');
  const names = namesNow(folder).flatMap((source) => namesNow(join(folder, source)));
  return new Set(
    names.flatMap((name) =>
      name.startsWith(LOCK_PREFIX) ? unescapeKey(name.slice(LOCK_PREFIX.length)) : [],
    ),
  );
}

/** By disk, the bytes that the running transfers of all datasets have yet to write, at most. */
const promised = new Map<number, number>();

const partsFolder = ({ commonDir }: WorkTree): string => join(commonDir, 'annex', 'tmp');

/** git-annex knows nothing of Lading's parts, so one stays behind when git-annex has got its content. */
export function discardParts(dataset: WorkTree, isNeedless: (key: string) => boolean): void {
  const folder = partsFolder(dataset);
  for (const name of namesNow(folder))
    if (name.endsWith(PART_ENDING) && isNeedless(unescapeKey(name.slice(0, -PART_ENDING.length))))
      rmSync(join(folder, name), { force: true });
}

/** Takes content into an annex as git-annex would: by way of `annex/tmp`, within the disk reserve, and write-protected. */
export class Intake {
  private readonly parts: string;
  private readonly underWay: Set<string>;
  private readonly made = new Set<string>();
  private device?: number;

  private constructor(
    private readonly dataset: WorkTree,
    private readonly rules: IntakeRules,
  ) {
    this.parts = partsFolder(dataset);
    this.underWay = keysUnderWay(join(dataset.commonDir, 'annex'));
  }

  /** `null` for an annex that only git-annex may fill. */
  static of(dataset: WorkTree, config: Config): Intake | null {
    const rules = intakeRules(dataset, config);
    return rules && new Intake(dataset, rules);
  }

  accepts(key: string): boolean {
    const fits = Buffer.byteLength(escapeKey(key) + PART_ENDING) <= LONGEST_NAME;
    return fits && !hasRawBytes(key) && !/[\s\\]|-S\d+-C\d+--/.test(key) && !this.underWay.has(key);
  }

  private makeFolder(folder: string): void {
    if (this.made.has(folder)) return;
    if (!targetAt(folder)) {
      this.makeFolder(dirname(folder));
      try {
        mkdirSync(folder);
        this.share(folder);
      } catch (error) {
        if (!hasCode(error, 'EEXIST')) throw error;
      }
    }
    this.made.add(folder);
  }

  private share(folder: string): void {
    const { sharedBits, hasModes } = this.rules;
    if (sharedBits && hasModes) chmodSync(folder, (targetAt(folder)?.mode ?? 0) | sharedBits);
  }

  private partOf(key: string): string {
    return join(this.parts, escapeKey(key) + PART_ENDING);
  }

  /** The file to download into. It holds what an earlier try left, git-annex's too. */
  begin(key: string): { file: string; held: number } {
    this.makeFolder(this.parts);
    const [file, theirs] = [this.partOf(key), join(this.parts, escapeKey(key))];
    const isAbandoned = (): boolean => !keysUnderWay(dirname(this.parts)).has(key);
    if (!entryAt(file) && entryAt(theirs)?.isFile() && isAbandoned()) renameSync(theirs, file);
    const found = entryAt(file);
    if (!found) return { file, held: 0 };
    // Writing to a link, or to another's file, would change something else or fail.
    const isOwn = found.isFile() && found.nlink === 1 && found.uid === (process.getuid?.() ?? found.uid);
    if (!isOwn) rmSync(file);
    else if (!(found.mode & 0o200)) chmodSync(file, found.mode | 0o200);
    return { file, held: isOwn ? found.size : 0 };
  }

  discard(key: string): void {
    rmSync(this.partOf(key), { force: true });
  }

  /** Runs a download of a key, of which `held` bytes are here, unless it would eat into `annex.diskreserve`. */
  async withRoom(
    key: string,
    held: number,
    download: (wrote: (bytes: number) => void) => Promise<void>,
  ): Promise<void> {
    const size = keySize(key) ?? 0;
    let needed = Math.max(0, size - held);
    const disk = statfsSync(this.parts);
    this.device ??= targetAt(this.parts)?.dev ?? 0;
    const { device } = this;
    const promise = (bytes: number): unknown => promised.set(device, (promised.get(device) ?? 0) + bytes);
    const lacking = needed + (promised.get(device) ?? 0) + this.rules.reserve - disk.bavail * disk.bsize;
    // Some network file systems report no blocks at all.
    if (lacking > 0 && disk.blocks > 0) {
      throw new LadingError(
        'disk-full',
        `There is not enough room on the disk, on which git-annex keeps ${formatBytes(this.rules.reserve)} free (annex.diskreserve).`,
        { detail: `${formatBytes(lacking)} more are needed.` },
      );
    }
    const wrote = (bytes: number): void => {
      const left = Math.min(needed, Math.max(0, size - bytes));
      promise(left - needed);
      needed = left;
    };
    promise(needed);
    try {
      await download(wrote);
    } finally {
      wrote(size);
    }
  }

  /** Makes the downloaded file the key's object, in one step. The caller has verified it. */
  async place(key: string): Promise<void> {
    const { tuning, hasModes, sharedBits } = this.rules;
    const [part, object] = [this.partOf(key), join(objectsFolder(this.dataset), objectLocation(key, tuning))];
    // Another program has got it meanwhile, and an unlocked file may share that inode.
    if (targetAt(object)) return this.discard(key);
    const folder = dirname(object);
    if (hasModes) chmodSync(part, (0o444 & ~this.rules.umask) | 0o400 | (sharedBits & 0o044));
    // A drop removes the folders that it empties, so those that were seen may have gone.
    for (let isRetry = false; ; isRetry = true) {
      try {
        this.makeFolder(folder);
        this.made.delete(folder);
        const { mode = 0o700 } = targetAt(folder) ?? {};
        if (hasModes && !(mode & 0o200)) chmodSync(folder, mode | 0o200);
        if (process.platform === 'win32') await renamePatiently(part, object);
        else renameSync(part, object);
        if (hasModes && !sharedBits) chmodSync(folder, mode & ~0o222);
        return;
      } catch (error) {
        if (isRetry || !hasCode(error, 'ENOENT')) throw error;
        this.made.clear();
      }
    }
  }
}
