import { createReadStream, lstatSync, readlinkSync, statSync } from 'node:fs';
import { readdir, readFile } from 'node:fs/promises';
import { join, posix } from 'node:path';
import { Readable } from 'node:stream';
import { pipeline } from 'node:stream/promises';
import { LadingError } from '@shared/errors';
import { cleanPath } from '@shared/paths';
import { pack } from 'tar-stream';
import { keyOfPointer } from '../../annex/keys';
import { digestOf } from '../../system/digest';
import { targetAt } from '../../system/files';

// The output of `docker save`, unpacked: the form in which datalad-container keeps a Docker image.

const MANIFEST_LIMIT = 4_000_000;

interface ManifestEntry {
  Config: string;
  RepoTags?: string[] | null;
  Layers: string[];
}

export const notAnImage = (why: string): LadingError =>
  new LadingError('bad-image', `This is not a saved Docker image: ${why}.`);

export function memberPath(folder: string, name: string): string {
  if (/[\\:]/.test(name)) throw notAnImage(`it names a file "${name}"`);
  return join(folder, cleanPath(name));
}

/** Only the annex's links are followed: any other could put a private file into the image. */
function requireOwn(file: string): void {
  const found = lstatSync(file);
  if (found.isFile() || (found.isSymbolicLink() && keyOfPointer(readlinkSync(file)))) return;
  throw new LadingError('bad-path', `${file} is a link out of its image, or no file at all.`);
}

async function readSmall(file: string): Promise<Buffer> {
  if (!targetAt(file)) throw notAnImage(`${file} is missing, or its content is not here`);
  requireOwn(file);
  if (statSync(file).size > MANIFEST_LIMIT) throw notAnImage(`${file} is larger than 4 MB`);
  return readFile(file);
}

export async function readManifest(folder: string): Promise<ManifestEntry[]> {
  const text = (await readSmall(join(folder, 'manifest.json'))).toString();
  const valid = (entry?: ManifestEntry): boolean =>
    Array.isArray(entry?.Layers) &&
    Array.isArray(entry.RepoTags ?? []) &&
    [entry.Config, ...entry.Layers].every((name) => typeof name === 'string');
  try {
    const entries: ManifestEntry[] = JSON.parse(text);
    if (entries.length > 0 && entries.every(valid)) return entries;
  } catch {}
  throw notAnImage('its manifest.json lists no image');
}

/** The id by which an engine knows the image: the checksum of its configuration. */
export async function imageId(
  folder: string,
  which: { repoTag?: string; config?: string } = {},
): Promise<string> {
  const [entry, ...others] = (await readManifest(folder)).filter(
    ({ RepoTags, Config }) =>
      (!which.repoTag || RepoTags?.includes(which.repoTag)) &&
      posix.basename(Config).startsWith(which.config ?? ''),
  );
  if (!entry || others.length > 0) {
    const found = entry ? 'several images' : 'no such image';
    throw new LadingError('bad-image', `${folder} holds ${found}. Choose one with --repo-tag or --config.`);
  }
  const config = await readSmall(memberPath(folder, entry.Config));
  return `sha256:${digestOf(config)}`;
}

/** The folder as a tar stream for `load`, with the annex's links followed. */
export function packImage(folder: string): Readable {
  const archive = pack();
  const add = async (inside: string): Promise<void> => {
    for (const entry of await readdir(join(folder, inside), { withFileTypes: true })) {
      const name = posix.join(inside, entry.name);
      const file = join(folder, name);
      if (entry.isDirectory()) await add(name);
      else {
        requireOwn(file);
        await pipeline(createReadStream(file), archive.entry({ name, size: statSync(file).size }));
      }
    }
  };
  add('').then(
    () => archive.finalize(),
    (error) => archive.destroy(error),
  );
  return Readable.from(archive);
}
