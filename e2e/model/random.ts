import { createHash } from 'node:crypto';

export class Random {
  private count = 0;
  constructor(private readonly seed: number) {}

  share(): number {
    return (
      createHash('md5')
        .update(`${this.seed} ${this.count++}`)
        .digest()
        .readUInt32BE() /
      2 ** 32
    );
  }

  chance(share: number): boolean {
    return this.share() < share;
  }

  between(least: number, most: number): number {
    return least + Math.floor(this.share() * (most - least + 1));
  }

  among<T>(items: readonly T[]): T | undefined {
    return items[this.between(0, items.length - 1)];
  }

  weighted<T>(items: T[], weightOf: (item: T) => number): T | undefined {
    let rest = this.share() * items.reduce((sum, item) => sum + weightOf(item), 0);
    return items.find((item) => {
      rest -= weightOf(item);
      return rest < 0;
    });
  }
}
