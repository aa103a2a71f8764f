import { readFile } from 'node:fs/promises';
import { join } from 'node:path';
import type { ComparedFile, Comparison } from '@shared/contract/changes';
import { createTwoFilesPatch } from 'diff';
import { keyOfPointer, keySize } from '../../annex/keys';
import { uneditedObjectPath } from '../../annex/objects';
import { pointerIn } from '../../annex/pointer-file';
import { describeFiles } from '../../annex/tracked-files';
import { fieldLines } from '../../formats/json-fields';
import { logCommits } from '../../git/log';
import { GITLINK, type GitEntry, requireObjects } from '../../git/objects';
import { ifCommitsKnown } from '../../git/refs';
import { entryAt, linkAt, stampOf } from '../../system/files';
import { native } from '../../system/raw-bytes';
import type { Dataset } from '../dataset';
import { installedAt } from '../subdatasets';

const TEXT_LIMIT = 2_000_000;
const PATIENCE_MS = 1500;
const COMMITS_SHOWN = 100;

/** One version of a file. */
export interface Version {
  size: number | null;
  store: 'git' | 'annex';
  key?: string;
  /** How a preview can read it. Missing for a plain link, and where no commit is known to have it. */
  file?: ComparedFile;
  /** Missing if the content is not here. */
  read?(): Promise<Buffer>;
}

async function annexedVersion(dataset: Dataset, key: string): Promise<Version> {
  const file = await uneditedObjectPath(dataset, key);
  const entry = file ? entryAt(file) : undefined;
  if (!file || !entry?.isFile()) return { size: keySize(key), store: 'annex', key };
  return { size: entry.size, store: 'annex', key, read: () => readFile(file) };
}

/** `revision` is the id of a commit that has this entry. */
export async function savedVersion(
  dataset: Dataset,
  entry: GitEntry | null,
  revision: string | null,
): Promise<Version | null> {
  if (!entry || entry.mode === GITLINK) return null;
  const named = revision ? { dataset: dataset.root, path: entry.path, revision, stamp: entry.id } : undefined;
  let isHere = true;
  const [file] = await describeFiles(dataset, [entry], () => {
    isHere = false;
  });
  if (!file || !isHere) return { size: null, store: 'git' };
  if (file.key) return { ...(await annexedVersion(dataset, file.key)), file: named };
  const read = async (): Promise<Buffer> => Buffer.concat(await requireObjects(dataset, [entry.id]));
  return { size: file.size, store: 'git', read, file: file.link ? undefined : named };
}

/** A plain link is compared by its text, and never followed. */
export async function versionOnDisk(
  dataset: Dataset,
  path: string,
  store: Version['store'],
): Promise<Version | null> {
  const file = join(dataset.root, path);
  const entry = entryAt(file);
  if (!entry || !(entry.isFile() || entry.isSymbolicLink())) return null;
  const target = entry.isFile() ? null : linkAt(file);
  const key = target === null ? pointerIn(file, entry.size) : keyOfPointer(target);
  const named = { dataset: dataset.root, path, stamp: key ?? stampOf(file) };
  if (key) return { ...(await annexedVersion(dataset, key)), file: named };
  return {
    file: target === null ? named : undefined,
    size: entry.size,
    store,
    read: async () => (target === null ? readFile(native(file)) : Buffer.from(target)),
  };
}

export async function compareVersions(before: Version | null, after: Version | null): Promise<Comparison> {
  const shown = (
    version: Version | null,
  ): { size: number | null; store: Version['store']; here: boolean } | null =>
    version && { size: version.size, store: version.store, here: version.read !== undefined };
  const sides = {
    before: shown(before),
    after: shown(after),
    files: { before: before?.file, after: after?.file },
  };
  if (before?.key && before.key === after?.key) return { kind: 'same', ...sides };
  if ([before, after].some((version) => (version?.size ?? 0) > TEXT_LIMIT))
    return { kind: 'too-large', ...sides };
  if ([before, after].some((version) => version && !version.read)) return { kind: 'not-here', ...sides };
  const old = (await before?.read?.()) ?? Buffer.alloc(0);
  const now = (await after?.read?.()) ?? Buffer.alloc(0);
  if (before && after && old.equals(now)) return { kind: 'same', ...sides };
  if (old.includes(0) || now.includes(0)) return { kind: 'binary', ...sides };
  const [was, is] = [old.toString(), now.toString()];
  const patch = before && after ? patchBetween(was, is) : wholeFilePatch(after ? '+' : '-', after ? is : was);
  if (patch === undefined) return { kind: 'too-large', ...sides };
  const isJson = before && /\.json$/i.test(after?.file?.path ?? '');
  const fields = isJson ? fieldsPatch(was, is) : undefined;
  const isClearer = fields !== undefined && changedLength(fields) * 2 < changedLength(patch);
  return { kind: 'text', ...sides, patch, ...(isClearer && { fields }) };
}

const patchBetween = (was: string, is: string): string | undefined =>
  createTwoFilesPatch('a', 'b', was, is, '', '', { context: 3, timeout: PATIENCE_MS });

const changedLength = (patch: string): number =>
  patch.replace(/^(?![+-]).*\n|^(---|\+\+\+) [ab]\s*\n/gm, '').length;

function fieldsPatch(was: string, is: string): string | undefined {
  const [old, now] = [fieldLines(was), fieldLines(is)];
  return old && now ? patchBetween(old, now) : undefined;
}

/** The library would search for common lines, of which there are none. */
function wholeFilePatch(sign: '+' | '-', text: string): string {
  if (text === '') return '';
  const lines = text.replace(/\n$/, '').split('\n');
  const range = sign === '+' ? `-0,0 +1,${lines.length}` : `-1,${lines.length} +0,0`;
  return `@@ ${range} @@\n${sign}${lines.join(`\n${sign}`)}\n`;
}

/** The commits that a subdataset gained and lost between two records. */
export async function compareRecords(
  parent: Dataset,
  path: string,
  before: string | null,
  after: string | null,
): Promise<Comparison> {
  const child = installedAt(parent, path);
  const sides = { kind: 'subdataset', before, after } as const;
  if (!child || !after) return { ...sides, commits: null };
  const range = before ? `${before}...${after}` : after;
  const logged = await ifCommitsKnown(child, before ? [before, after] : [after], () =>
    logCommits(child, { tips: [range], limit: COMMITS_SHOWN, fields: ['subject', 'left'] }),
  );
  return {
    ...sides,
    commits: logged?.map(({ id, subject, left }) => ({ id, subject, forward: !left })) ?? null,
  };
}

export const recordIn = (entry: GitEntry | null): string | null =>
  entry?.mode === GITLINK ? entry.id : null;
