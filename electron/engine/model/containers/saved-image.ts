import { createHash } from 'node:crypto';
import {
  constants,
  createReadStream,
  createWriteStream,
  existsSync,
  lstatSync,
  readlinkSync,
  statSync,
} from 'node:fs';
import { copyFile, mkdir, readdir, readFile } from 'node:fs/promises';
import { dirname, join, posix } from 'node:path';
import { Readable } from 'node:stream';
import { pipeline } from 'node:stream/promises';
import { LadingError } from '@shared/errors';
import { cleanPath } from '@shared/paths';
import { extract, pack } from 'tar-stream';
import { keyOfPointer } from '../../annex/keys';

// The output of `docker save`, unpacked: the form in which datalad-container keeps a Docker image.

const MANIFEST_LIMIT = 4_000_000;
const MEMBER_LIMIT = 10_000;

interface ManifestEntry {
  Config: string;
  RepoTags?: string[] | null;
  Layers: string[];
}

const notAnImage = (why: string): LadingError =>
  new LadingError('bad-image', `This is not a saved Docker image: ${why}.`);

function memberPath(folder: string, name: string): string {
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
  if (!existsSync(file)) throw notAnImage(`${file} is missing, or its content is not here`);
  requireOwn(file);
  if (statSync(file).size > MANIFEST_LIMIT) throw notAnImage(`${file} is larger than 4 MB`);
  return readFile(file);
}

async function readManifest(folder: string): Promise<ManifestEntry[]> {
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
  return `sha256:${createHash('sha256').update(config).digest('hex')}`;
}

/** Unpacks a saved image. No link is made: a layer that is one becomes a copy, which the annex stores once. */
export async function unpackImage(archive: string, folder: string, signal: AbortSignal): Promise<void> {
  const links = new Map<string, string>();
  const members = extract();
  const write = async (): Promise<void> => {
    let count = 0;
    for await (const member of members) {
      const { name, type, linkname } = member.header;
      if (++count > MEMBER_LIMIT) throw notAnImage(`it holds more than ${MEMBER_LIMIT} files`);
      const file = memberPath(folder, name);
      if (type === 'file') {
        await mkdir(dirname(file), { recursive: true });
        await pipeline(member, createWriteStream(file));
        continue;
      }
      if (linkname) links.set(file, type === 'link' ? linkname : posix.join(posix.dirname(name), linkname));
      member.resume();
    }
  };
  await Promise.all([write(), pipeline(createReadStream(archive), members, { signal })]);
  for (const name of (await readManifest(folder)).flatMap(({ Layers }) => Layers)) {
    const layer = memberPath(folder, name);
    const target = links.get(layer);
    if (target) {
      await mkdir(dirname(layer), { recursive: true });
      await copyFile(memberPath(folder, target), layer, constants.COPYFILE_FICLONE);
    } else if (!existsSync(layer)) throw notAnImage(`it lacks the layer ${name}`);
  }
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
