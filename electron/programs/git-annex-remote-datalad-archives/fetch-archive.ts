import { setTimeout as sleep } from 'node:timers/promises';
import { LadingError } from '@shared/errors';
import { contentLocation, getKey, isOnAnyRemote } from '../../engine/annex/nested';
import { remoteFailure } from '../../engine/system/failure-text';
import type { Annex } from '../special-remote/protocol';
import { ARCHIVE_SCHEME, parseArchiveAddress } from './address';

const NESTING_LIMIT = 8;
const RECHECK_MS = 1000;

/** An archive may itself lie in an archive, and then another of these programs runs below this one. */
const depth = Number(process.env.LADING_ARCHIVE_DEPTH) || 0;

function tooDeep(archive: string): LadingError {
  return new LadingError(
    'bad-source',
    `The archive ${archive} lies inside itself, or more than eight archives deep.`,
  );
}

/** Waiting for such an archive could mean waiting for oneself. */
async function liesInCircle(annex: Annex, archive: string): Promise<boolean> {
  let level = new Set([archive]);
  for (let steps = 0; steps < NESTING_LIMIT && level.size > 0; steps++) {
    const urls: string[] = [];
    for (const key of level) urls.push(...(await annex.urls(key, ARCHIVE_SCHEME)));
    level = new Set(urls.map((url) => parseArchiveAddress(url).archive));
  }
  return level.size > 0;
}

function oneDeeper(archive: string): Record<string, string> {
  if (depth >= NESTING_LIMIT) throw tooDeep(archive);
  return { LADING_ARCHIVE_DEPTH: String(depth + 1) };
}

export async function archiveFile(archive: string): Promise<string | undefined> {
  return contentLocation(archive, oneDeeper(archive));
}

export async function isArchiveAvailable(archive: string): Promise<boolean> {
  if (await archiveFile(archive)) return true;
  return isOnAnyRemote(archive, oneDeeper(archive));
}

/** Gets an archive into the annex, where it stays, and gives its file. `onShare` goes from 0 to 1. */
export async function fetchArchive(
  annex: Annex,
  archive: string,
  onShare: (share: number) => void,
): Promise<string> {
  for (;;) {
    const here = await archiveFile(archive);
    if (here) return here;
    const { success, said: reason } = await getKey(archive, oneDeeper(archive), onShare);
    const arrived = success && (await archiveFile(archive));
    if (arrived) return arrived;
    if (!reason.includes('transfer already in progress')) {
      throw (
        remoteFailure(reason) ??
        new LadingError(
          'not-available',
          `It lies in the archive ${archive}, which could not be got: ${reason}`,
        )
      );
    }
    // The archive is often among the files that are being got beside its members.
    if (await liesInCircle(annex, archive)) throw tooDeep(archive);
    await sleep(RECHECK_MS);
  }
}
