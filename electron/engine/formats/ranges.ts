import { LadingError } from '@shared/errors';
import { formatBytes } from '@shared/format';
import pMap from 'p-map';
import { type Bytes, checkRead, type Far } from './bytes';

/** Small, since the parts of an HDF5 file's tree lie all over it. A request takes as long for this as for one byte. */
export const RANGE_BLOCK = 32 * 1024;
/** The most that one call reads of a file that is not here. */
export const MAX_FETCHED = 100e6;
/** In blocks: a file's start, the most that is read ahead, and the longest request. */
const [OPENING, MOST_AHEAD, LONGEST] = [4, 64, 128];
const REQUESTS_AT_ONCE = 4;

/** Blocks that outlive one reader, by their number. Any of them may be forgotten. */
export interface KeptBlocks {
  get(index: number): Buffer | undefined;
  set(index: number, block: Buffer): void;
}

/** Gives exactly these bytes, or throws. */
export type FetchRange = (start: number, length: number) => Promise<Buffer>;

interface Run {
  first: number;
  count: number;
}

/** A file's bytes from few requests: whole blocks, and twice as many ahead each time that reading goes straight on. */
export class RangedBytes implements Bytes, Far {
  /** The first failure. Every later read meets it too, and asks nobody. */
  failure?: { error: unknown };
  private readonly held = new Map<number, Buffer>();
  private turn: Promise<unknown> = Promise.resolve();
  private following = -1;
  private ahead = 0;

  constructor(
    private readonly size: number,
    private readonly fetch: FetchRange,
    private readonly kept: KeptBlocks,
    private readonly limit = MAX_FETCHED,
  ) {}

  used(): number {
    return this.held.size * RANGE_BLOCK;
  }

  afford(bytes: number): void {
    if (bytes <= this.limit) return;
    throw new LadingError(
      'too-large',
      `This takes more than ${formatBytes(this.limit)} of the file, which is the most that a preview fetches. Get the file to see it.`,
    );
  }

  read(offset: number, length: number): Promise<Buffer> {
    const found = this.turn.then(() => this.readInTurn(offset, length));
    this.turn = found.catch(() => {});
    return found;
  }

  /** Waits for the reads that are under way. */
  async settled(): Promise<void> {
    await this.turn;
  }

  private async readInTurn(offset: number, length: number): Promise<Buffer> {
    checkRead(offset, Math.min(length, this.limit));
    if (this.failure) throw this.failure.error;
    const end = Math.min(this.size, offset + length);
    if (end <= offset) return Buffer.alloc(0);
    const first = Math.floor(offset / RANGE_BLOCK);
    let wanted: number[];
    try {
      this.afford(end - offset);
      wanted = Array.from({ length: Math.ceil(end / RANGE_BLOCK) - first }, (_, at) => first + at);
      await this.load(wanted);
    } catch (error) {
      this.failure = { error };
      throw error;
    }
    const blocks = wanted.map((index) => this.held.get(index) as Buffer);
    const all = blocks.length === 1 ? (blocks[0] as Buffer) : Buffer.concat(blocks);
    return all.subarray(offset - first * RANGE_BLOCK, end - first * RANGE_BLOCK);
  }

  private async load(wanted: number[]): Promise<void> {
    const fresh = wanted.filter((index) => !this.held.has(index));
    this.afford(this.used() + fresh.length * RANGE_BLOCK);
    const missing = fresh.filter((index) => {
      const block = this.kept.get(index);
      if (block) this.held.set(index, block);
      return !block;
    });
    if (missing.length === 0) return;
    this.addAhead(missing);
    const runs: Run[] = [];
    for (const index of missing) {
      const run = runs.at(-1);
      if (run && run.first + run.count === index && run.count < LONGEST) run.count++;
      else runs.push({ first: index, count: 1 });
    }
    await pMap(runs, (run) => this.loadRun(run), { concurrency: REQUESTS_AT_ONCE });
  }

  private addAhead(missing: number[]): void {
    const goesOn = missing[0] === this.following;
    this.ahead = missing[0] === 0 ? OPENING : goesOn ? Math.min(MOST_AHEAD, 2 * this.ahead) : 1;
    const most = Math.min(this.ahead, Math.floor((this.limit - this.used()) / RANGE_BLOCK));
    let next = (missing.at(-1) as number) + 1;
    const lacks = (index: number): boolean =>
      index * RANGE_BLOCK < this.size && !this.held.has(index) && !this.kept.get(index);
    while (missing.length < most && lacks(next)) missing.push(next++);
    this.ahead = Math.max(this.ahead, missing.length);
    this.following = next;
  }

  private async loadRun({ first, count }: Run): Promise<void> {
    const start = first * RANGE_BLOCK;
    const bytes = await this.fetch(start, Math.min(count * RANGE_BLOCK, this.size - start));
    for (let at = 0; at < count; at++) {
      // A copy, so that one block that is kept does not hold on to the whole answer.
      const block = Buffer.from(bytes.subarray(at * RANGE_BLOCK, (at + 1) * RANGE_BLOCK));
      this.held.set(first + at, block);
      this.kept.set(first + at, block);
    }
  }
}
