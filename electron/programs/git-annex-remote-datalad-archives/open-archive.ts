import { LadingError } from '@shared/errors';
import { open7z } from './seven-zip';
import { type Archive, decompressed, type Format, formatOf, isTarHeader, writeMember } from './streams';
import { TarArchive } from './tar';
import { openZip } from './zip';

async function holdsTar(file: string, format: Format): Promise<boolean> {
  let start = Buffer.alloc(0);
  for await (const chunk of decompressed(file, format)) {
    start = Buffer.concat([start, chunk]);
    if (start.length >= 512) break;
  }
  return isTarHeader(start);
}

/** Tells the kind of archive by its content, since a key need not keep the extension. */
export async function openArchive(file: string, newFolder: () => string): Promise<Archive> {
  const format = await formatOf(file);
  if (format === 'zip') return openZip(file);
  if (format === '7z') return open7z(file);
  if (await holdsTar(file, format)) return new TarArchive(file, format, newFolder);
  if (format === 'plain')
    throw new LadingError('unsupported-archive', 'Its archive is not a tar, zip or 7z file.');
  // One compressed file, whatever the address calls it.
  return { extract: (_path, target) => writeMember(decompressed(file, format), target).then(() => true) };
}
