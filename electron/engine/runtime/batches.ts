export interface BatchLimits {
  items: number;
  bytes: number;
  /** How many batches run at once. What is asked for meanwhile makes up the next. */
  atOnce: number;
}

interface Waiting<Item, Result> {
  item: Item;
  bytes: number;
  resolve(result: Result): void;
  reject(error: unknown): void;
}

/** Joins requests that are made one by one, for work whose cost lies in starting it. `run` answers in their order. */
export class Batches<Item, Result> {
  private readonly waiting: Waiting<Item, Result>[] = [];
  private running = 0;

  constructor(
    private readonly run: (items: Item[]) => Promise<Result[]>,
    private readonly limits: BatchLimits,
  ) {}

  add(item: Item, bytes = 0): Promise<Result> {
    return new Promise((resolve, reject) => {
      if (this.waiting.push({ item, bytes, resolve, reject }) === 1) this.startSoon();
    });
  }

  /** Those who were just answered get their turn to ask again first. */
  private startSoon(): void {
    setImmediate(() => {
      while (this.waiting.length > 0 && this.running < this.limits.atOnce) this.start(this.next());
    });
  }

  private next(): Waiting<Item, Result>[] {
    let [count, bytes] = [0, 0];
    for (const one of this.waiting) {
      if (count === this.limits.items || bytes >= this.limits.bytes) break;
      count++;
      bytes += one.bytes;
    }
    return this.waiting.splice(0, count);
  }

  private async start(batch: Waiting<Item, Result>[]): Promise<void> {
    this.running++;
    try {
      const results = await this.run(batch.map(({ item }) => item));
      for (const [at, { resolve }] of batch.entries()) resolve(results[at] as Result);
    } catch (error) {
      for (const { reject } of batch) reject(error);
    }
    this.running--;
    this.startSoon();
  }
}
