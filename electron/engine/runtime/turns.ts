import { orCancel } from './task';

/** Lets one caller at a time work on each name, in the order of arrival. */
export class Turns {
  private readonly last = new Map<string, Promise<unknown>>();

  isTaken(name: string): boolean {
    return this.last.has(name);
  }

  async take<T>(name: string, work: () => Promise<T>): Promise<T> {
    const before = this.last.get(name) ?? Promise.resolve();
    const mine = orCancel(before).then(work);
    // A caller cancelled in the queue must not let the next one overtake the holder.
    const after = Promise.allSettled([before, mine]).then(() => {
      if (this.last.get(name) === after) this.last.delete(name);
    });
    this.last.set(name, after);
    return mine;
  }
}
