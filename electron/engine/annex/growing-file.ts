import { createHash, type Hash } from 'node:crypto';
import { type FileHandle, open } from 'node:fs/promises';
import { task } from '../runtime/task';
import { targetAt } from '../system/files';
import { checksumInKey, matchesKey } from './checksums';
import { keySize } from './keys';

/** Far more than a download writes in one step, so that one which starts again is seen to fall back. */
const FOLLOWED_FROM = 32_000_000;
const READ_AT_ONCE = 1 << 22;

/** Checks a download against its key. A large one is read while it arrives, so that its checksum is ready when it is. */
export class GrowingFile {
  private readonly signal = task().signal;
  private hash?: Hash;
  private handle?: FileHandle;
  private buffer?: Buffer;
  private reading?: Promise<void>;
  private hashed = 0;
  private written = 0;
  private isSpoilt = false;

  constructor(
    private readonly file: string,
    private readonly key: string,
  ) {}

  /** The file now has this many bytes. */
  grew(bytes: number): void {
    if (bytes < this.written) this.isSpoilt = true;
    this.written = bytes;
    if (bytes < FOLLOWED_FROM || this.isSpoilt || this.reading) return;
    this.reading = this.readOn()
      .catch(() => {
        this.isSpoilt = true;
      })
      .finally(() => {
        this.reading = undefined;
      });
  }

  private async readOn(): Promise<void> {
    const algorithm = checksumInKey(this.key)?.algorithm;
    if (!algorithm) return;
    this.hash ??= createHash(algorithm);
    this.handle ??= await open(this.file);
    this.buffer ??= Buffer.allocUnsafe(READ_AT_ONCE);
    while (this.hashed < this.written && !this.isSpoilt && !this.signal.aborted) {
      const length = Math.min(READ_AT_ONCE, this.written - this.hashed);
      const { bytesRead } = await this.handle.read(this.buffer, 0, length, this.hashed);
      if (bytesRead === 0) return;
      this.hash.update(this.buffer.subarray(0, bytesRead));
      this.hashed += bytesRead;
    }
  }

  private async isSeenWhole(): Promise<boolean> {
    await this.reading;
    const found = targetAt(this.file);
    if (!this.handle || !found || found.size !== (keySize(this.key) ?? found.size)) return false;
    this.grew(found.size);
    await this.reading;
    const isSameFile = (await this.handle.stat()).ino === found.ino;
    if (this.isSpoilt || !isSameFile || this.hashed !== found.size) return false;
    return this.hash?.copy().digest('hex') === checksumInKey(this.key)?.value;
  }

  /** For a download that has ended. In any doubt the whole file is read again. A key with no checksum goes by its size. */
  async isWhole(): Promise<boolean> {
    return (await this.isSeenWhole()) || (await matchesKey(this.file, this.key, null)) !== false;
  }

  async close(): Promise<void> {
    this.isSpoilt = true;
    await this.reading;
    await this.handle?.close();
  }
}
