import { closeSync, openSync, readSync } from 'node:fs';
import { join } from 'node:path';
import type { ListedChange } from '@shared/contract/changes';
import { toProblem } from '@shared/errors';
import { readBranchFiles } from '../../annex/branch';
import { hasAnnex } from '../../annex/init';
import { keyOfPointer, keySize } from '../../annex/keys';
import { isLarge } from '../../annex/largefiles';
import { pointerIn } from '../../annex/pointer-file';
import { describeFiles } from '../../annex/tracked-files';
import { readConfig } from '../../git/config';
import { attributeValues } from '../../git/work-tree';
import { entryAt, linkAt } from '../../system/files';
import { native } from '../../system/raw-bytes';
import { appendedToPointer } from '../appended-pointer';
import type { Dataset } from '../dataset';
import { type Change, needsAdding } from './scan';

export type Destination = Pick<ListedChange, 'size' | 'store' | 'refusal'>;
export const NOWHERE: Destination = { size: null, store: null };
const start = Buffer.alloc(65_536);

/** libmagic's rule, which git-annex uses: control characters near the start, or too short to tell. */
function isBinary(file: string): boolean {
  const handle = openSync(native(file), 'r');
  try {
    const bytes = start.subarray(0, readSync(handle, start));
    if (bytes.length < 2) return true;
    if ([0xfffe, 0xfeff].includes(bytes.readUInt16BE(0))) return false;
    return bytes.some(
      (byte) => byte < 7 || byte === 127 || (byte > 13 && byte < 32 && byte !== 26 && byte !== 27),
    );
  } finally {
    closeSync(handle);
  }
}

/** The setting that all clones share, from lines of `<time> <name> <value>`. */
async function sharedRule(dataset: Dataset): Promise<string> {
  const log = (await readBranchFiles(dataset, ['config.log'])).get('config.log') ?? '';
  const settings = [...log.matchAll(/^([\d.]+)s annex\.largefiles ?(.*)$/gm)];
  return settings.sort((a, b) => Number(a[1]) - Number(b[1])).at(-1)?.[2] ?? '';
}

/** The rule for each path: the clone's setting, else the attribute, else the shared setting. */
async function rulesFor(dataset: Dataset, paths: string[]): Promise<(path: string) => string> {
  if (paths.length === 0 || !(await hasAnnex(dataset))) return () => 'nothing';
  const [config, attributes, shared] = await Promise.all([
    readConfig(dataset),
    attributeValues(dataset, 'annex.largefiles', paths),
    sharedRule(dataset),
  ]);
  const own = config.get('annex.largefiles');
  return (path) => own || attributes.get(path) || shared;
}

function destinationOf(dataset: Dataset, path: string, rule: string): Destination {
  const file = join(dataset.root, path);
  const entry = entryAt(file);
  if (!entry || !(entry.isFile() || entry.isSymbolicLink())) return NOWHERE;
  const key = entry.isFile() ? pointerIn(file, entry.size) : keyOfPointer(linkAt(file));
  const appended = entry.isFile() && appendedToPointer(dataset, path);
  if (appended) return { size: entry.size, store: null, refusal: toProblem(appended) };
  if (key) return { size: keySize(key), store: 'annex' };
  if (!entry.isFile()) return { size: null, store: 'git' };
  const large = isLarge(rule, { path, size: entry.size, isBinary: () => isBinary(file) });
  return { size: entry.size, store: large === null ? null : large ? 'annex' : 'git' };
}

/** Where a save would put each changed file, worked out without git-annex. */
export async function destinationsOf(dataset: Dataset, changes: Change[]): Promise<Map<string, Destination>> {
  const files = changes.filter(({ subdataset, state }) => !subdataset && state !== 'deleted');
  const paths = files.filter(needsAdding).map(({ path }) => path);
  const staged = files.flatMap((change) => (!needsAdding(change) && change.index ? [change.index] : []));
  const ruleFor = await rulesFor(dataset, paths);
  const found = new Map<string, Destination>();
  for (const { path, size, key } of await describeFiles(dataset, staged))
    found.set(path, { size, store: key ? 'annex' : 'git' });
  for (const path of paths) {
    try {
      found.set(path, destinationOf(dataset, path, ruleFor(path)));
    } catch {
      // One file that cannot be read must not hide the others; saving it will say why.
    }
  }
  return found;
}
