import { LadingError, toProblem } from '@shared/errors';
import { keySize } from '../../engine/annex/keys';
import { fromFirstSource } from '../../engine/model/places/urls/first-source';
import { type Annex, runRemote } from '../special-remote/protocol';
import { ARCHIVE_SCHEME, type Member, parseArchiveAddress } from './address';
import { archiveFile, fetchArchive, isArchiveAvailable } from './fetch-archive';
import { openArchive } from './open-archive';
import type { Archive, Target } from './streams';
import { newWorkFolder } from './workspace';

// The `datalad-archives` special remote: files that are members of an annexed archive.

const archives = new Map<string, Promise<Archive>>();
const availability = new Map<string, Promise<boolean>>();

function once<T>(known: Map<string, T>, key: string, make: () => T): T {
  const value = known.get(key) ?? make();
  known.set(key, value);
  return value;
}

async function needsNoDownload(url: string): Promise<boolean> {
  const { archive } = parseArchiveAddress(url);
  return archives.has(archive) || (await archiveFile(archive)) !== undefined;
}

async function nearestFirst(urls: string[]): Promise<string[]> {
  if (urls.length < 2) return urls;
  const isNear = await Promise.all(urls.map((url) => needsNoDownload(url).catch(() => false)));
  return [...new Set([...urls.filter((_, index) => isNear[index]), ...urls])];
}

async function extract(annex: Annex, { archive, path }: Member, target: Target): Promise<void> {
  const opening = once(archives, archive, async () => {
    const gitDir = await annex.gitDir();
    const file = await fetchArchive(annex, archive, (share) =>
      target.progress(Math.floor(share * (target.size ?? 0))),
    );
    return openArchive(file, () => newWorkFolder(gitDir));
  });
  try {
    if (await (await opening).extract(path, target)) return;
  } catch (error) {
    const { code, message } = toProblem(error);
    throw code === 'internal'
      ? new LadingError('damaged-content', `The archive ${archive} cannot be read: ${message}`)
      : error;
  }
  throw new LadingError('not-available', `The archive ${archive} does not hold ${path} as it was recorded.`);
}

runRemote({
  concurrent: true,
  cost: async () => 500,
  availability: async () => 'LOCAL',
  claimsUrl: (url) => url.startsWith(ARCHIVE_SCHEME),
  async checkUrl(_annex, url) {
    const { archive, size } = parseArchiveAddress(url);
    if (await archiveFile(archive)) return size;
    throw new LadingError('not-available', `The archive ${archive} is not here. Get it first.`);
  },
  async retrieve(annex, key, file) {
    await fromFirstSource(await nearestFirst(await annex.urls(key, ARCHIVE_SCHEME)), async (url) => {
      const member = parseArchiveAddress(url);
      await extract(annex, member, { file, size: keySize(key) ?? member.size, progress: annex.progress });
    });
  },
  // Never "absent": an archive that is out of reach may come back.
  isPresent: async (annex, key) =>
    fromFirstSource(await annex.urls(key, ARCHIVE_SCHEME), async (url) => {
      const { archive } = parseArchiveAddress(url);
      if (await once(availability, archive, () => isArchiveAvailable(archive))) return true;
      throw new LadingError('not-available', `The archive ${archive} is neither here nor within reach.`);
    }),
});
