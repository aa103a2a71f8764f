import type { Parsed, Result } from '@shared/contract';
import type { Author, Description, DescriptionFile } from '@shared/contract/description';
import { bareDoi } from '@shared/doi';
import { LadingError } from '@shared/errors';
import { readDescription, writeDescription } from '../../formats/description/description';
import type { Change } from '../../formats/description/values';
import { type Dataset, openDataset } from '../../model/dataset';
import { workTreeSource } from '../../model/tree-source';
import { withWriteLock } from '../../model/write-lock';
import { readTextFile } from '../../operations/edit-text/read';
import { type TextEdit, writeTextFile } from '../../operations/edit-text/write';
import { Tally } from '../../runtime/tally';
import { descriptionOf } from './describe';

type Known = Omit<Description, 'versions'>;

const asAuthor = (author: string | Author): Author =>
  typeof author === 'string' ? { name: author } : author;

/** A new file gets what the others state too. */
function wholeOf(known: Known, change: Change): Change {
  return {
    title: change.title ?? known.title ?? undefined,
    authors: change.authors ?? known.authors.map(asAuthor),
    license: change.license ?? known.license ?? undefined,
    doi: change.doi ?? bareDoi(known.doi ?? '') ?? undefined,
    description: change.description ?? known.description ?? undefined,
    keywords: change.keywords ?? known.keywords,
  };
}

/** The fields without which a new file would not be valid. */
function requireBasics(name: DescriptionFile, { title, authors = [] }: Change): void {
  const needsAuthor = name !== 'dataset_description.json';
  if (!title || (needsAuthor && authors.length === 0))
    throw new LadingError('bad-params', `A new ${name} needs a title${needsAuthor ? ' and an author' : ''}.`);
}

async function editOf(
  dataset: Dataset,
  name: DescriptionFile,
  all: DescriptionFile[],
  known: Known,
  given: Change,
): Promise<TextEdit> {
  const { text, version } = await readTextFile(dataset, name);
  const before = version === null ? null : text;
  const change = before === null ? wholeOf(known, given) : given;
  if (before === null) requireBasics(name, change);
  // BIDS forbids authors in both of these files.
  const leavesAuthors =
    name === 'dataset_description.json' &&
    (all.includes('CITATION.cff') ||
      (!given.authors && known.files.some((file) => file.name === 'CITATION.cff'))) &&
    readDescription(name, text).authors.length === 0;
  const wanted = leavesAuthors ? { ...change, authors: undefined } : change;
  return { path: name, version, text: writeDescription(name, before, wanted) };
}

export async function setDescription(
  params: Parsed<'dataset.setDescription'>,
): Promise<Result<'dataset.setDescription'>> {
  const { dataset: root, files, authors, ...fields } = params;
  const dataset = openDataset(root);
  if (fields.doi && !bareDoi(fields.doi))
    throw new LadingError('bad-params', `"${fields.doi}" is not a DOI. One looks like 10.12345/abc.`);
  const change = { ...fields, authors: authors?.map(asAuthor) };
  return withWriteLock(dataset, async () => {
    const known = await descriptionOf(workTreeSource(dataset));
    const existing = known.files.map(({ name }) => name);
    const names = [...new Set<DescriptionFile>(files ?? (existing.length > 0 ? existing : ['CITATION.cff']))];
    // Nothing is written until every file has been read, and has taken its change.
    const edits: TextEdit[] = [];
    for (const name of names) edits.push(await editOf(dataset, name, names, known, change));
    const tally = new Tally();
    for (const edit of edits) {
      await tally.attempt(edit.path, async () => {
        const { changed } = await writeTextFile(dataset, edit);
        tally[changed ? 'done' : 'skipped']++;
        if (changed) tally.note(`${edit.path} is written, and not saved yet.`);
      });
    }
    return tally.report();
  });
}
