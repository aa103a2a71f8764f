import { createWriteStream } from 'node:fs';
import { copyFile, link, mkdir, rename } from 'node:fs/promises';
import { dirname, join } from 'node:path';
import { pipeline } from 'node:stream/promises';
import { LadingError } from '@shared/errors';
import { quote } from '@shared/shell';
import { tuningOf } from '../../annex/branch';
import { setKey } from '../../annex/files';
import { verifyPlaced } from '../../annex/fsck';
import { ensureAnnex } from '../../annex/init';
import { unescapeKey } from '../../annex/keys';
import { objectPath, objectsFolder } from '../../annex/objects';
import { objectLocation } from '../../annex/tuning';
import { stagePaths } from '../../git/update-index';
import type { Dataset } from '../../model/dataset';
import { trackedFiles } from '../../model/inventory';
import { entryAt, namesIn, removeTree } from '../../system/files';
import { start } from '../../system/spawn';
import { sshArguments } from '../../system/ssh';
import type { Delivery } from './collect';
import { contentFolderOf } from './formats';
import { hostOf, onSite } from './site';
import type { BatchRecord } from './store';
import { ownFolder } from './submit';

/** Where content waits that no sibling took. It is on this machine once `download` has run. */
function waitingRoom(top: Dataset, batch: BatchRecord): string {
  return batch.cluster.via && batch.cluster.host ? ownFolder(top, batch.id) : batch.folder;
}

export async function download(top: Dataset, batch: BatchRecord, deliveries: Delivery[]): Promise<void> {
  const host = hostOf(batch.cluster);
  if (!host || !batch.cluster.via) return;
  const folders = new Set(deliveries.map(({ attempt, index }) => contentFolderOf(attempt, index)));
  for (const path of (await onSite(batch.cluster, `cd ${quote(batch.folder)}; find content -type f`)).split(
    '\n',
  )) {
    const file = join(waitingRoom(top, batch), path);
    if (!folders.has(path.slice(0, path.lastIndexOf('/'))) || path.includes('\\') || entryAt(file)) continue;
    await mkdir(dirname(file), { recursive: true });
    const partial = join(waitingRoom(top, batch), 'partial');
    const { child, exit } = start('ssh', sshArguments(host, 'sh'), { logged: false });
    child.stderr.resume();
    child.stdin.end(`cat ${quote(`${batch.folder}/${path}`)}\n`);
    const [code] = await Promise.all([exit, pipeline(child.stdout, createWriteStream(partial))]);
    if (code !== 0)
      throw new LadingError(
        'connection-lost',
        `The results could not be fetched from ${host.name}. Merge again to go on.`,
      );
    await rename(partial, file);
  }
}

async function placeObject(dataset: Dataset, key: string, file: string): Promise<void> {
  const object = join(objectsFolder(dataset), objectLocation(key, await tuningOf(dataset)));
  await mkdir(dirname(object), { recursive: true });
  await link(file, object).catch(async () => {
    await copyFile(file, `${object}.part`);
    await rename(`${object}.part`, object);
  });
}

/**
 * Moves waiting content into a dataset's annex. `setkey` takes one file a process, so the content of merged files
 * is put in place, and one `fsck` verifies it, logs it and fills unlocked files.
 */
export async function takeIn(
  top: Dataset,
  batch: BatchRecord,
  dataset: Dataset,
  deliveries: Delivery[],
): Promise<void> {
  const folders = deliveries.map(({ attempt, index }) =>
    join(waitingRoom(top, batch), contentFolderOf(attempt, index)),
  );
  const waiting = new Map<string, string>();
  for (const folder of folders) {
    for (const name of await namesIn(folder)) waiting.set(unescapeKey(name), join(folder, name));
  }
  if (waiting.size === 0) return;
  await ensureAnnex(dataset);
  const paths: string[] = [];
  const unlocked: string[] = [];
  const unnamed = new Map(waiting);
  for (const { key, path, link: locked } of await trackedFiles(dataset, [''])) {
    const file = key && waiting.get(key);
    if (!file || !entryAt(join(dataset.root, path))) continue;
    if (!objectPath(dataset, key)) await placeObject(dataset, key, file);
    paths.push(path);
    if (!locked) unlocked.push(path);
    unnamed.delete(key);
  }
  await verifyPlaced(dataset, paths);
  // Without this, git would take each file that fsck has filled for modified.
  await stagePaths(dataset, unlocked);
  for (const [key, file] of unnamed) await setKey(dataset, key, file);
  for (const folder of folders) await removeTree(folder);
}
