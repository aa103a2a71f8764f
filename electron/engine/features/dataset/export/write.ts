import { createHash } from 'node:crypto';
import { createWriteStream } from 'node:fs';
import { mkdir, writeFile } from 'node:fs/promises';
import { dirname, join } from 'node:path';
import { PassThrough, Readable } from 'node:stream';
import { pipeline } from 'node:stream/promises';
import { createGzip } from 'node:zlib';
import type { ExportFormat } from '@shared/contract/dataset';
import { pack } from 'tar-stream';
import { ZipFile } from 'yazl';
import { digestOf } from '../../../system/digest';
import { native } from '../../../system/raw-bytes';
import type { Outgoing } from './read';

type Files = AsyncIterable<Outgoing>;
/** Makes `target`, which must not exist. `top` names the one folder that an archive holds. */
type Writer = (files: Files, target: string, top: string) => Promise<void>;

/** Compressing these again takes long, and gains nothing. */
export const PACKED =
  /\.(gz|tgz|bz2|xz|zst|zip|7z|mgz|png|jpe?g|gif|webp|mp[34]|m4a|mkv|mov|flac|ogg|sif|docx|xlsx)$/i;

const modeOf = ({ executable }: Outgoing): number => (executable ? 0o755 : 0o644);

async function writeFolder(files: Files, target: string): Promise<void> {
  await mkdir(target, { recursive: true });
  for await (const { path, pieces, executable } of files) {
    const file = join(target, path);
    await mkdir(native(dirname(file)), { recursive: true });
    // Where case makes no difference, two files may have one name.
    await writeFile(native(file), pieces, { flag: 'wx', mode: executable ? 0o777 : 0o666 });
  }
}

/** A bag as RFC 8493 describes it. */
async function writeBag(files: Files, target: string): Promise<void> {
  const lines: string[] = [];
  let bytes = 0;
  async function* summed({ path, pieces, size }: Outgoing): AsyncGenerator<Buffer> {
    const hash = createHash('sha256');
    for await (const piece of pieces) {
      hash.update(piece);
      yield piece;
    }
    lines.push(`${hash.digest('hex')}  data/${path.replace(/[%\r\n]/g, encodeURIComponent)}\n`);
    bytes += size;
  }
  async function* payload(): Files {
    for await (const file of files) yield { ...file, pieces: summed(file) };
  }
  await writeFolder(payload(), join(target, 'data'));
  const tags = Object.entries({
    'bagit.txt': 'BagIt-Version: 1.0\nTag-File-Character-Encoding: UTF-8\n',
    'bag-info.txt': `Bagging-Date: ${new Date().toISOString().slice(0, 10)}\nPayload-Oxum: ${bytes}.${lines.length}\n`,
    'manifest-sha256.txt': lines.join(''),
  });
  tags.push(['tagmanifest-sha256.txt', tags.map(([name, text]) => `${digestOf(text)}  ${name}\n`).join('')]);
  for (const [name, text] of tags) await writeFile(join(target, name), text);
}

/** Fills an archive while it is being written. A failure of either ends both, and the file is closed before this ends. */
async function writeArchive(
  output: Readable,
  target: string,
  fill: (signal: AbortSignal) => Promise<void>,
): Promise<void> {
  const stop = new AbortController();
  const errors: unknown[] = [];
  const fail = (error: unknown): void => {
    errors.push(error);
    stop.abort();
  };
  const file = createWriteStream(target, { flags: 'wx' });
  const closed = new Promise<void>((resolve) => file.once('close', resolve));
  await Promise.all([
    pipeline(output, file, { signal: stop.signal }).catch(fail),
    fill(stop.signal).catch(fail),
    closed,
  ]);
  if (errors.length > 0) throw errors[0];
}

function writeZip(files: Files, target: string, top: string): Promise<void> {
  const zip = new ZipFile();
  const output = zip.outputStream as Readable;
  zip.on('error', (error) => output.destroy(error));
  return writeArchive(output, target, async (signal) => {
    for await (const file of files) {
      const { path, size, pieces } = file;
      const entry = new PassThrough();
      zip.addReadStream(entry, `${top}/${path}`, {
        size,
        mode: 0o100000 | modeOf(file),
        compress: !PACKED.test(path),
      });
      await pipeline(Readable.from(pieces), entry, { signal });
    }
    zip.end();
  });
}

function writeTar(files: Files, target: string, top: string): Promise<void> {
  const [tar, gzip] = [pack(), createGzip()];
  tar.on('error', (error) => gzip.destroy(error)).pipe(gzip);
  return writeArchive(gzip, target, async (signal) => {
    for await (const file of files) {
      const entry = tar.entry({ name: `${top}/${file.path}`, size: file.size, mode: modeOf(file) });
      await pipeline(Readable.from(file.pieces), entry, { signal });
    }
    tar.finalize();
  });
}

export const WRITERS: Record<ExportFormat, Writer> = {
  folder: writeFolder,
  bagit: writeBag,
  zip: writeZip,
  'tar.gz': writeTar,
};
