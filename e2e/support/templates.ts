import { createHash } from 'node:crypto';
import {
  cpSync,
  existsSync,
  mkdirSync,
  mkdtempSync,
  readdirSync,
  readFileSync,
  realpathSync,
  statSync,
  symlinkSync,
  writeFileSync,
} from 'node:fs';
import { join } from 'node:path';
import { scratch } from './sandbox';
import { git } from './tools';

const templates = process.env.LADING_TEST_TEMPLATES ?? scratch();

/** Where the template lies. Two workers may build it at once; the first to finish names its own. */
async function built(name, build) {
  const { GIT_DEFAULT_HASH, GIT_DEFAULT_REF_FORMAT } = process.env;
  const key = createHash('md5').update([name, GIT_DEFAULT_HASH, GIT_DEFAULT_REF_FORMAT].join()).digest('hex');
  const link = join(templates, key);
  if (!existsSync(link)) {
    mkdirSync(templates, { recursive: true });
    const folder = mkdtempSync(join(templates, 't'));
    await build(folder);
    try {
      symlinkSync(folder, link, 'junction');
    } catch (error) {
      if (error.code !== 'EEXIST') throw error;
    }
  }
  return realpathSync(link);
}

/** The git folders at and under a folder, bare ones included. */
export function gitFolders(folder) {
  if (['HEAD', 'config', 'objects'].every((name) => existsSync(join(folder, name)))) return [folder];
  return readdirSync(folder, { withFileTypes: true })
    .filter((entry) => entry.isDirectory())
    .flatMap(({ name }) => gitFolders(join(folder, name)));
}

/** Makes a copied repository forget where it was copied from. */
export async function settle(gitFolder, from, to) {
  const at = (name) => join(gitFolder, name);
  writeFileSync(at('config'), readFileSync(at('config'), 'utf8').replaceAll(from, to));
  // By this file git-annex tells whether inodes can be relied on.
  if (existsSync(at('annex/sentinal'))) {
    const { ino, size, mtimeNs } = statSync(at('annex/sentinal'), { bigint: true });
    // It reads these as the digits after the point. On a mismatch it takes files of one size and second for the same.
    const fraction = String(mtimeNs % 10n ** 9n).padStart(9, '0');
    writeFileSync(at('annex/sentinal.cache'), `${ino} ${size} ${mtimeNs / 10n ** 9n} ${fraction}`);
  }
  if (existsSync(at('index'))) await git(at('..'), 'update-index', '-q', '--ignore-submodules', '--refresh');
}

/**
 * `build` fills a folder, once in a run of the tests. The returned function copies that folder and gives the copy,
 * in which remotes that lay in the folder lie in the copy. All copies share their dataset ids and annex uuids.
 */
export function template(name, build) {
  return async (copy = scratch()) => {
    const folder = await built(name, build);
    cpSync(folder, copy, { recursive: true, verbatimSymlinks: true, preserveTimestamps: true });
    for (const path of gitFolders(folder)) await settle(copy + path.slice(folder.length), folder, copy);
    return copy;
  };
}
