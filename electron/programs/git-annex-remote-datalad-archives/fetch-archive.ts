import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { resolve } from 'node:path';
import { createInterface } from 'node:readline';
import { text } from 'node:stream/consumers';
import { setTimeout as sleep } from 'node:timers/promises';
import { LadingError } from '@shared/errors';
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

async function annexFor(
  archive: string,
  args: string[],
  onLine: (line: string) => void = () => {},
): Promise<{ code: number; stderr: string }> {
  if (depth >= NESTING_LIMIT) throw tooDeep(archive);
  const child = spawn('git-annex', args, {
    env: { ...process.env, LADING_ARCHIVE_DEPTH: String(depth + 1) },
    stdio: ['ignore', 'pipe', 'pipe'],
    windowsHide: true,
  });
  createInterface(child.stdout).on('line', onLine);
  const [[code], stderr] = await Promise.all([once(child, 'close'), text(child.stderr)]);
  return { code, stderr };
}

export async function archiveFile(archive: string): Promise<string | undefined> {
  let file: string | undefined;
  await annexFor(archive, ['contentlocation', '--', archive], (line) => {
    file = resolve(line);
  });
  return file;
}

export async function isArchiveAvailable(archive: string): Promise<boolean> {
  if (await archiveFile(archive)) return true;
  return (await annexFor(archive, ['checkpresentkey', '--', archive])).code === 0;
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
    const said: string[] = [];
    const args = ['get', '--json', '--json-progress', '--json-error-messages', `--key=${archive}`];
    const { code, stderr } = await annexFor(archive, args, (line) => {
      const record = line.startsWith('{') ? JSON.parse(line) : {};
      if (record['total-size']) onShare(record['byte-progress'] / record['total-size']);
      said.push(...(record['error-messages'] ?? []), record.note ?? '');
    });
    const arrived = code === 0 && (await archiveFile(archive));
    if (arrived) return arrived;
    const reason = [...said, stderr].join('\n').trim();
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
