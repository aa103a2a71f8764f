import { task } from '../runtime/task';
import { keySize } from './keys';

/** Advances the job's progress as keys move, however many tries each takes. The caller announces the work with `expect`. */
export class KeyProgress {
  private readonly task = task();
  private readonly moved = new Map<string, number>();

  /** Returns whether this is further than the key has come before. */
  reach(key: string, bytes: number): boolean {
    const step = bytes - (this.moved.get(key) ?? 0);
    if (step <= 0) return false;
    this.moved.set(key, bytes);
    if (keySize(key) === null) this.task.expect({ bytes: step });
    this.task.advance({ bytes: step });
    return true;
  }

  /** Call it once for each key, after its last try. */
  settle(key: string, arrived: boolean): void {
    const size = keySize(key) ?? this.moved.get(key) ?? 0;
    if (arrived) this.reach(key, size);
    else this.task.expect({ bytes: (this.moved.get(key) ?? 0) - size });
    this.moved.delete(key);
    this.task.advance({ items: 1 });
  }
}
