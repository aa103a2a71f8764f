import { chmodSync, copyFileSync, mkdirSync, renameSync } from 'node:fs';
import { chmod, copyFile, mkdir, rename } from 'node:fs/promises';

/** A small file takes a disk of this machine far less than this, and a network file system more. */
const QUICK_MS = 0.5;
const SAMPLES = 8;

const IN_THREADS = { chmod, copyFile, mkdir, rename };

export type DiskCalls = typeof IN_THREADS;

const AT_ONCE: DiskCalls = {
  chmod: async (path, mode) => chmodSync(path, mode),
  copyFile: async (from, to, mode) => copyFileSync(from, to, mode),
  mkdir: (async (path, options) => mkdirSync(path, options)) as typeof mkdir,
  rename: async (from, to) => renameSync(from, to),
};

/**
 * Handing a call to a thread costs several times what a quick disk needs for it, while a slow one gains by many calls
 * at once. So the first few copies are timed.
 */
export class DiskSpeed {
  private samples = 0;
  private quickest = Number.POSITIVE_INFINITY;

  private readonly timed: DiskCalls = {
    ...AT_ONCE,
    copyFile: async (from, to, mode) => {
      const start = performance.now();
      copyFileSync(from, to, mode);
      this.quickest = Math.min(this.quickest, performance.now() - start);
      this.samples++;
    },
  };

  /** For the steps of one small file. */
  get calls(): DiskCalls {
    if (this.samples < SAMPLES) return this.timed;
    return this.quickest < QUICK_MS ? AT_ONCE : IN_THREADS;
  }
}
