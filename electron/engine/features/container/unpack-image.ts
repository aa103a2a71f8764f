import { constants, createReadStream, createWriteStream } from 'node:fs';
import { copyFile, mkdir } from 'node:fs/promises';
import { dirname, posix } from 'node:path';
import { pipeline } from 'node:stream/promises';
import { extract } from 'tar-stream';
import { memberPath, notAnImage, readManifest } from '../../model/containers/saved-image';
import { targetAt } from '../../system/files';

const MEMBER_LIMIT = 10_000;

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
    } else if (!targetAt(layer)) throw notAnImage(`it lacks the layer ${name}`);
  }
}
