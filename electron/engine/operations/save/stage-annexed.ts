import { basename, join } from 'node:path';
import { fixBy } from '@shared/contract/fix';
import { LadingError } from '@shared/errors';
import { annexAdd } from '../../annex/files';
import { objectPath } from '../../annex/objects';
import { type AnnexedFile, describeListed } from '../../annex/tracked-files';
import { GITLINK, treeEntries } from '../../git/objects';
import { resolveCommit } from '../../git/refs';
import { stageInGit } from '../../git/update-index';
import { findSources, withUnknownKey } from '../../model/copies/key-sources';
import type { Dataset } from '../../model/dataset';
import { linkAt } from '../../system/files';
import { fillStagedPointers, writeCopy, writeLink } from '../supply-keys/mend-files';
import { supplyKeys } from '../supply-keys/supply-keys';

type Errors = Map<string, LadingError>;

const UNKNOWN_CONTENT =
  'Not saved: it only stands for content that neither this dataset nor one around it knows. It was probably copied from another dataset without its content. Delete it, and use "Copy to another dataset" there.';

async function savedKeys(dataset: Dataset): Promise<Set<string | null>> {
  const entries = (await resolveCommit(dataset, 'HEAD')) ? await treeEntries(dataset, 'HEAD') : [];
  const files = entries.filter(({ mode }) => mode !== GITLINK);
  return new Set((await describeListed(dataset, files)).map(({ key }) => key));
}

/** Makes the keys that came from other datasets usable in this one. Returns why, for the paths where that failed. */
async function adoptKeys(dataset: Dataset, files: AnnexedFile[]): Promise<Errors> {
  const unknown = await withUnknownKey(dataset, files);
  const sources = await findSources(dataset, unknown);
  const found = unknown.flatMap((file) => {
    const source = sources.get(file.key);
    return source ? [{ ...file, source }] : [];
  });
  const needed = new Map<Dataset, string[]>();
  const { failures } = await supplyKeys(dataset, found, ({ path, source }, why) => {
    // The window offers the first fix of those with one cause, so that one gets all the files.
    const paths = [path];
    if (!needed.get(source)?.push(path)) needed.set(source, paths);
    return new LadingError(
      'not-available',
      `Not saved: it came from the dataset ${basename(source.root)} without its content, and ${why}. Get it first.`,
      { fix: fixBy('Get it', 'content.get', { dataset: dataset.root, paths }) },
    );
  });
  const errors: Errors = new Map([...failures].map(([{ path }, error]) => [path, error]));
  const lost = unknown.filter(({ key }) => !sources.has(key));
  // A file whose content was lost before may still be renamed.
  const saved = lost.length > 0 ? await savedKeys(dataset) : undefined;
  for (const { path, key } of lost)
    if (!saved?.has(key)) errors.set(path, new LadingError('unknown-content', UNKNOWN_CONTENT));
  return errors;
}

/** Stages links and pointers so that each leads to its content from where it is now. Returns why those that failed did. */
export async function stageAnnexed(dataset: Dataset, files: AnnexedFile[]): Promise<Errors> {
  const errors = await adoptKeys(dataset, files);
  const usable = files.filter(({ path }) => !errors.has(path));
  const pointers = usable.filter(({ link }) => !link);
  await stageInGit(
    dataset,
    pointers.map(({ path }) => path),
  );
  await fillStagedPointers(dataset, pointers);
  const links = usable.filter(({ link }) => link).map(({ path }) => path);
  // git-annex mends a link only if the dataset's rules call it large, and stages any other as it is.
  for (const [path, error] of await annexAdd(dataset, links, { to: 'annex' }))
    if (error) errors.set(path, error);
  return errors;
}

/**
 * Readies links and pointers for a dataset that has no annex: one that came from another dataset becomes its content.
 * Returns why, for the paths where that failed.
 */
export async function resolveWithoutAnnex(dataset: Dataset, files: AnnexedFile[]): Promise<Errors> {
  const errors: Errors = new Map();
  if (files.length === 0) return errors;
  // A clone that was made without the git-annex branch still has annexed files of its own.
  const saved = await savedKeys(dataset);
  const sources = await findSources(
    dataset,
    files.filter(({ key }) => !saved.has(key)),
  );
  for (const { path, key, link } of files) {
    const source = sources.get(key);
    const object = source && objectPath(source, key);
    if (object) await writeCopy(dataset, path, object);
    else if (saved.has(key)) {
      if (link) await writeLink(dataset, path, linkAt(join(dataset.root, path)));
    } else if (!source) errors.set(path, new LadingError('unknown-content', UNKNOWN_CONTENT));
    else {
      const message = `Not saved: this dataset has no annex, so it needs the content, which is not in ${source.root}. Move the file back there and get it first.`;
      errors.set(path, new LadingError('not-available', message));
    }
  }
  return errors;
}
