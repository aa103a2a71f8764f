import { createReadStream, existsSync } from 'node:fs';
import { statfs } from 'node:fs/promises';
import { join } from 'node:path';
import { pipeline } from 'node:stream';
import { extract } from 'tar-stream';
import { memberName } from './address';
import {
  type Archive,
  decompressed,
  type Format,
  MOST_MEMBERS,
  memberKey,
  type Target,
  writeMember,
} from './streams';

/** The part of the free disk that unpacked members may take. */
const DISK_SHARE = 0.25;

interface Entry {
  name: string;
  size: number;
  /** The earlier member of which this is a hard link. */
  sameAs?: string;
  content: AsyncIterable<unknown>;
}

/**
 * A tar file can only be read from its start. One member is streamed straight out. From the second on,
 * the archive is unpacked once, under numbered names, so a thousand members do not cost a thousand readings.
 */
export class TarArchive implements Archive {
  private requests = 0;
  private unpacked?: Promise<Map<string, string>>;

  constructor(
    private readonly file: string,
    private readonly format: Format,
    private readonly newFolder: () => string,
  ) {}

  async extract(path: string, target: Target): Promise<boolean> {
    if (++this.requests > 1) this.unpacked ??= this.unpack();
    const copy = (await this.unpacked)?.get(memberKey(path));
    if (!copy || !existsSync(copy)) return this.stream(path, target, true);
    await writeMember(createReadStream(copy), target);
    return true;
  }

  private async *entries(): AsyncGenerator<Entry> {
    // The option, which admits the oldest tar format, is missing from the library's types.
    const reader = extract({ allowUnknownFormat: true } as Parameters<typeof extract>[0]);
    const source = decompressed(this.file, this.format);
    pipeline(source, reader as unknown as NodeJS.WritableStream, () => {});
    try {
      for await (const entry of reader) {
        const { name, size = 0, type, linkname } = entry.header;
        if (type === 'file' || type === 'contiguous-file')
          yield { name: memberName(name), size, content: entry };
        else if (type === 'link')
          yield { name: memberName(name), size, sameAs: memberName(linkname ?? ''), content: entry };
        entry.resume();
      }
    } finally {
      source.destroy();
    }
  }

  private async stream(path: string, target: Target, followLink: boolean): Promise<boolean> {
    for await (const { name, size, sameAs, content } of this.entries()) {
      if (name !== path) continue;
      if (sameAs !== undefined) return followLink && this.stream(sameAs, target, false);
      // An archive that was appended to holds several versions of a name.
      if (size !== (target.size ?? size)) continue;
      await writeMember(content, target);
      return true;
    }
    return false;
  }

  /** What does not fit is left to `stream`. */
  private async unpack(): Promise<Map<string, string>> {
    const folder = this.newFolder();
    const { bavail, bsize } = await statfs(folder);
    const copies = new Map<string, string>();
    let room = bavail * bsize * DISK_SHARE;
    let count = 0;
    for await (const { name, size, sameAs, content } of this.entries()) {
      const id = memberKey(name);
      copies.delete(id);
      const original = sameAs && copies.get(memberKey(sameAs));
      const isFull = copies.size >= MOST_MEMBERS;
      if (original && !isFull) copies.set(id, original);
      if (isFull || sameAs !== undefined || size + bsize > room) continue;
      room -= size + bsize;
      const file = join(folder, String(count++));
      await writeMember(content, { file, size, progress: () => {} });
      copies.set(id, file);
    }
    return copies;
  }
}
