import { readFile } from 'node:fs/promises';
import { join } from 'node:path';
import type { Amount } from '@shared/contract/common';
import { keySize } from '../annex/keys';
import { hasContent, presenceOf } from '../annex/objects';
import { CacheFiles } from '../system/cache-files';
import { digestOf } from '../system/digest';
import { stampOf } from '../system/files';
import type { Dataset } from './dataset';
import { addKindsOf, type Kinds } from './file-kinds';
import { mapInventory } from './inventory';
import { gitlinksOf } from './subdatasets';

const VERSION = 3;

/** What a dataset's index holds, without the paths. Presence changes without the index, so it is never cached. */
interface Census {
  annexed: Amount;
  inGit: Amount;
  gitlinks: number;
  kinds: [kind: string, amount: Amount][];
  /** One line for each annexed file. */
  keys: Buffer;
}

async function takeCensus(dataset: Dataset): Promise<Census> {
  const [annexed, inGit] = [
    { files: 0, bytes: 0 },
    { files: 0, bytes: 0 },
  ];
  const kinds: Kinds = new Map();
  const reading = mapInventory(dataset, (files) => {
    addKindsOf(kinds, files);
    let text = '';
    for (const { key, size } of files) {
      const amount = key === null ? inGit : annexed;
      amount.files++;
      amount.bytes += size ?? 0;
      if (key !== null) text += `${key}\n`;
    }
    return Buffer.from(text);
  });
  const [lines, gitlinks] = await Promise.all([reading, gitlinksOf(dataset)]);
  return {
    annexed,
    inGit,
    gitlinks: gitlinks.length,
    kinds: [...kinds],
    keys: Buffer.concat(lines).subarray(0, -1),
  };
}

/** A line of JSON, then the keys. `null` for a file that is missing, damaged or about another index. */
async function readCensus(file: string, stamp: string): Promise<Census | null> {
  try {
    const bytes = await readFile(file);
    const cut = bytes.indexOf(10);
    const head = JSON.parse(bytes.toString('utf8', 0, cut));
    const keys = bytes.subarray(cut + 1);
    const fits = head.version === VERSION && head.stamp === stamp && head.length === keys.length;
    return fits
      ? { annexed: head.annexed, inGit: head.inGit, gitlinks: head.gitlinks, kinds: head.kinds, keys }
      : null;
  } catch {
    return null;
  }
}

const censuses = new CacheFiles('totals');

async function censusOf(dataset: Dataset): Promise<Census> {
  // git replaces the index on every change, so its inode and times name its content.
  const stamp = stampOf(join(dataset.gitDir, 'index'));
  const id = digestOf(dataset.root, 'sha1');
  const cached = await readCensus(censuses.path(id), stamp);
  if (cached) return cached;
  const census = await takeCensus(dataset);
  const { annexed, inGit, gitlinks, kinds, keys } = census;
  const head = JSON.stringify({
    version: VERSION,
    stamp,
    length: keys.length,
    annexed,
    inGit,
    gitlinks,
    kinds,
  });
  await censuses.write(id, Buffer.concat([Buffer.from(`${head}\n`), keys]));
  return census;
}

/** The kinds of file of one whole dataset, which are counted and cached with its totals. */
export function kindsOf(dataset: Dataset): Promise<Pick<Census, 'kinds' | 'gitlinks'>> {
  return censusOf(dataset);
}

/** The totals of one whole dataset, without its subdatasets. With a warm cache no process is started, and the index is not read. */
export async function totalsOf(dataset: Dataset): Promise<Omit<Census, 'keys' | 'kinds'> & { here: Amount }> {
  const { annexed, inGit, gitlinks, keys } = await censusOf(dataset);
  const here = { files: 0, bytes: 0 };
  if (annexed.files > 0 && hasContent(dataset)) {
    const files = keys
      .toString()
      .split('\n')
      .map((key) => ({ key }));
    const isHere = await presenceOf(dataset, files);
    for (const { key } of files) {
      if (!isHere(key)) continue;
      here.files++;
      here.bytes += keySize(key) ?? 0;
    }
  }
  return { annexed, inGit, gitlinks, here };
}
