import { atSource, LadingError, type SourceProblem } from '@shared/errors';
import { formatNumber } from '@shared/format';
import { keySize } from '../../annex/keys';
import { retrying } from '../../runtime/retry';
import { throwIfCancelled } from '../../runtime/task';
import { type AnnexedPath, noSourceLeft, openSources, type Source, type Sources } from './sources';

/** What the calls for one file have learnt. */
export interface Reading {
  size?: number;
  /** The source that answered last, which is asked first. */
  source?: string;
  fetched: number;
}

const otherContent = (size: number): LadingError =>
  new LadingError(
    'damaged-content',
    `Its copy does not have this file's ${formatNumber(size)} bytes, so it is damaged or another version.`,
  );

/** One call's way to a key's content. It opens the sources at first need, and takes the next when one fails. */
export class FarContent {
  fetched = 0;
  private sources?: Promise<Sources>;
  private readonly failed = new Map<Source, SourceProblem>();
  private isClosed = false;

  constructor(
    private readonly file: AnnexedPath,
    private readonly reading: Reading,
  ) {}

  private async fromAny<T>(work: (source: Source) => Promise<T>): Promise<T> {
    this.sources ??= openSources(this.file);
    const { usable, unusable } = await this.sources;
    const rank = ({ name }: Source): number => (name === this.reading.source ? 0 : 1);
    for (const source of [...usable].sort((a, b) => rank(a) - rank(b))) {
      if (this.failed.has(source) || this.isClosed) continue;
      try {
        const result = await retrying(() => work(source));
        this.reading.source = source.name;
        return result;
      } catch (error) {
        throwIfCancelled();
        this.failed.set(source, atSource(source.name, error));
      }
    }
    throw noSourceLeft(this.file, [...this.failed.values()], unusable);
  }

  /** A key that was registered without a download may state none. */
  async size(): Promise<number> {
    const { key } = this.file;
    this.reading.size ??=
      keySize(key) ??
      (await this.fromAny(async ({ place }) => {
        const size = await place.size(key);
        if (size === null) throw new LadingError('gone', 'It no longer has this file.');
        if (Number.isNaN(size)) throw new LadingError('no-ranges', 'It does not say how large the file is.');
        return size;
      }));
    return this.reading.size;
  }

  async range(start: number, length: number): Promise<Buffer> {
    const { key } = this.file;
    const size = await this.size();
    return this.fromAny(async ({ name, place }) => {
      const bytes = await place.range(key, start, length);
      this.fetched += bytes.length;
      this.reading.fetched += bytes.length;
      if (bytes.length !== length) throw otherContent(size);
      // The size is all that can be checked without the whole file. Some servers tell none, and still give parts.
      const told = name === this.reading.source ? size : await place.size(key).catch(throwIfCancelled);
      if (told && told !== size) throw otherContent(size);
      return bytes;
    });
  }

  async close(): Promise<void> {
    this.isClosed = true;
    for (const { place } of (await this.sources?.catch(() => null))?.usable ?? []) place.close();
  }
}
