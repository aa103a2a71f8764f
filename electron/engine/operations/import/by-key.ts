import { mkdirSync, rmSync, symlinkSync } from 'node:fs';
import { join } from 'node:path';
import { setImmediate as breathe } from 'node:timers/promises';
import { LadingError, toProblem } from '@shared/errors';
import { parentPath } from '@shared/paths';
import { linkText } from '../../annex/adjusted';
import { keyLogPath, readBranchFiles, tuningOf } from '../../annex/branch';
import { addLinks } from '../../annex/links';
import { logTime, mergeLines, suitsBulk } from '../../annex/log-lines';
import type { Tuning } from '../../annex/tuning';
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

const LINKS_AT_A_TIME = 50;
const CLAIMED_BY_DATALAD = /^(https?|s3|shub):/i;
/** What the web remote takes as it is, and no other built-in one claims. */
const PLAIN_URL = /^https?:\/\/(?!.*\.torrent(\?|$))\S+$/;

export interface KeyedFile {
  url: string;
  path: string;
  key: string;
}

/** `log` is the path of the key's location log. */
type Logged = KeyedFile & { log: string };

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
async function plainAmong(dataset: Dataset, files: KeyedFile[], claimants: Claimants): Promise<Logged[]> {
  const config = await readConfig(dataset);
  if (claimants.others || !(await suitsBulk(dataset, files.length, config))) return [];
  const logged = files.map((file) => ({ ...file, log: keyLogPath(file.key, '.log') }));
  const logs = await readBranchFiles(dataset, [
    'config.log',
    ...logged.flatMap(({ log }) => [log, `${log}.web`]),
  ]);
  const mayUnlock = config.get('annex.addunlocked') || logs.get('config.log')?.includes('annex.addunlocked');
  if (mayUnlock || !config.flag('core.symlinks', true) || (await readHead(dataset)).adjusted) return [];
  const isNew = (log: string): boolean => !logs.has(log) && !logs.has(`${log}.web`);
  const isPlain = (url: string): boolean =>
    PLAIN_URL.test(url) || (!!claimants.datalad && /^(s3|shub):\S+$/.test(url));
  const odd = new Set(logged.flatMap(({ key, url, log }) => (isPlain(url) && isNew(log) ? [] : [key])));
  return logged.filter(({ key }) => !odd.has(key));
}

/** Returns the text of each link that was made. */
function makeLinks(
  { root }: Dataset,
  files: KeyedFile[],
  tuning: Tuning,
  errors: Map<string, LadingError>,
): Map<string, string> {
  const [made, folders] = [new Map<string, string>(), new Set<string>()];
  for (const { path, key } of files) {
    const [folder, text] = [parentPath(path), linkText(path, key, tuning)];
    try {
      if (!folders.has(folder)) mkdirSync(native(join(root, folder)), { recursive: true });
      folders.add(folder);
      symlinkSync(native(text), native(`${root}/${path}`));
      made.set(path, text);
    } catch (error) {
      errors.set(path, LadingError.from(toProblem(error)));
    }
  }
  return made;
}

/** The links are made while git takes in the logs, and staged only once it has. */
async function inBulk(
  dataset: Dataset,
  files: Logged[],
  { datalad }: Claimants,
): Promise<Map<string, LadingError>> {
  const [lines, time, tuning] = [new Map<string, string[]>(), logTime(), await tuningOf(dataset)];
  for (const { log, url } of files) {
    addTo(lines, log, `${time} 1 ${datalad ?? WEB_UUID}`);
    addTo(lines, `${log}.web`, `${time} 1 ${datalad ? ':' : ''}${url}`);
  }
  const errors = new Map<string, LadingError>();
  const links = new Map<string, string>();
  const linking = async (): Promise<string[]> => {
    for (let first = 0; first < files.length; first += LINKS_AT_A_TIME) {
      await breathe();
      for (const link of makeLinks(dataset, files.slice(first, first + LINKS_AT_A_TIME), tuning, errors))
        links.set(...link);
    }
    return writeBlobs(dataset, [...links.values()]);
  };
  const steps = [mergeLines(dataset, lines, 'URLs of imported files', new Map()), linking()] as const;
  await Promise.allSettled(steps);
  const [, ids] = await Promise.all(steps).catch((error) => {
    for (const path of links.keys()) rmSync(native(join(dataset.root, path)), { force: true });
    throw error;
  });
  const staged = [...links.keys()].map((path, at) => ({
    path,
    before: null,
    after: { path, mode: SYMLINK, id: ids[at] ?? '' },
  }));
  await uncancellable(() => editIndex(dataset, staged));
  return errors;
}

/** Makes and stages files whose keys are known, with no download. No file is staged before its URL is recorded. */
export async function addByKey(
  dataset: Dataset,
  files: KeyedFile[],
  claimants: Claimants,
): Promise<Map<string, LadingError>> {
  if (files.length === 0) return new Map();
  const plain = await plainAmong(dataset, files, claimants);
  const taken = new Set(plain.map(({ path }) => path));
  const others = files.filter(({ path }) => !taken.has(path));
  const errors = new Map([
    ...(plain.length > 0 ? await inBulk(dataset, plain, claimants) : []),
    ...(await throughAnnex(dataset, others, claimants)),
  ]);
  task().advance({ items: files.length });
  return errors;
}
