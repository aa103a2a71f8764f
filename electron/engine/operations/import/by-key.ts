import { mkdirSync, symlinkSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { LadingError, toProblem } from '@shared/errors';
import { linkText } from '../../annex/adjusted';
import { keyLogPath, readBranchFiles, tuningOf } from '../../annex/branch';
import { addLinks } from '../../annex/links';
import { logTime, mergeLines, suitsBulk } from '../../annex/log-lines';
import { recordPresent, registerUrls } from '../../annex/urls';
import { readConfig } from '../../git/config';
import { SYMLINK } from '../../git/objects';
import { readHead } from '../../git/refs';
import { writeBlobs } from '../../git/trees';
import { editIndex } from '../../git/update-index';
import type { Dataset } from '../../model/dataset';
import { WEB_UUID } from '../../model/siblings/siblings';
import { addTo } from '../../runtime/groups';
import { task, uncancellable } from '../../runtime/task';
import { native } from '../../system/raw-bytes';

const CLAIMED_BY_DATALAD = /^(https?|s3|shub):/i;
/** What the web remote takes as it is, and no other built-in one claims. */
const PLAIN_URL = /^https?:\/\/(?!.*\.torrent(\?|$))\S+$/;

export interface KeyedFile {
  url: string;
  path: string;
  key: string;
}

/** Which remotes may claim a URL here. */
export interface Claimants {
  /** The uuid of the `datalad` remote. */
  datalad?: string;
  others: boolean;
}

async function throughAnnex(
  dataset: Dataset,
  files: KeyedFile[],
  { datalad }: Claimants,
): Promise<Map<string, LadingError>> {
  await registerUrls(dataset, files);
  // git-annex marks the content as available only where the URL is the plain web's.
  const claimed = files.flatMap(({ key, url }) => (CLAIMED_BY_DATALAD.test(url) ? [key] : []));
  if (datalad) await recordPresent(dataset, datalad, claimed);
  return addLinks(dataset, files);
}

/** The files of which it is certain what git-annex would write: a link, and the first lines of a key's logs. */
async function plainAmong(dataset: Dataset, files: KeyedFile[], claimants: Claimants): Promise<KeyedFile[]> {
  const config = await readConfig(dataset);
  if (claimants.others || !(await suitsBulk(dataset, files.length, config))) return [];
  const suffixes = ['.log', '.log.web'];
  const logs = await readBranchFiles(dataset, [
    'config.log',
    ...files.flatMap(({ key }) => suffixes.map((suffix) => keyLogPath(key, suffix))),
  ]);
  const mayUnlock = config.get('annex.addunlocked') || logs.get('config.log')?.includes('annex.addunlocked');
  if (mayUnlock || !config.flag('core.symlinks', true) || (await readHead(dataset)).adjusted) return [];
  const isNew = (key: string): boolean => !suffixes.some((suffix) => logs.has(keyLogPath(key, suffix)));
  const isPlain = (url: string): boolean =>
    PLAIN_URL.test(url) || (!!claimants.datalad && /^(s3|shub):\S+$/.test(url));
  const odd = new Set(files.flatMap(({ key, url }) => (isPlain(url) && isNew(key) ? [] : [key])));
  return files.filter(({ key }) => !odd.has(key));
}

async function inBulk(
  dataset: Dataset,
  files: KeyedFile[],
  { datalad }: Claimants,
): Promise<Map<string, LadingError>> {
  const [lines, time, tuning] = [new Map<string, string[]>(), logTime(), await tuningOf(dataset)];
  for (const { key, url } of files) {
    addTo(lines, keyLogPath(key, '.log'), `${time} 1 ${datalad ?? WEB_UUID}`);
    addTo(lines, keyLogPath(key, '.log.web'), `${time} 1 ${datalad ? ':' : ''}${url}`);
  }
  const links = files.map(({ path, key }) => ({ path, text: linkText(path, key, tuning) }));
  const [ids] = await Promise.all([
    writeBlobs(
      dataset,
      links.map(({ text }) => text),
    ),
    mergeLines(dataset, lines, 'URLs of imported files'),
  ]);
  const errors = new Map<string, LadingError>();
  const folders = new Set<string>();
  const made = links.flatMap(({ path, text }, at) => {
    const file = join(dataset.root, path);
    try {
      if (!folders.has(dirname(file))) mkdirSync(native(dirname(file)), { recursive: true });
      folders.add(dirname(file));
      symlinkSync(native(text), native(file));
      return [{ path, before: null, after: { path, mode: SYMLINK, id: ids[at] ?? '' } }];
    } catch (error) {
      errors.set(path, LadingError.from(toProblem(error)));
      return [];
    }
  });
  await uncancellable(() => editIndex(dataset, made));
  return errors;
}

/** Makes and stages files whose keys are known, with no download. The URLs go first, so that no file is ever without a source. */
export async function addByKey(
  dataset: Dataset,
  files: KeyedFile[],
  claimants: Claimants,
): Promise<Map<string, LadingError>> {
  if (files.length === 0) return new Map();
  const plain = new Set(await plainAmong(dataset, files, claimants));
  const errors = new Map([
    ...(plain.size > 0 ? await inBulk(dataset, [...plain], claimants) : []),
    ...(await throughAnnex(
      dataset,
      files.filter((file) => !plain.has(file)),
      claimants,
    )),
  ]);
  task().advance({ items: files.length });
  return errors;
}
