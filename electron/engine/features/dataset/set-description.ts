import type { Parsed, Result } from '@shared/contract';
import type { Author, Description, DescriptionFile, Stated } from '@shared/contract/description';
import { bareDoi } from '@shared/doi';
import { LadingError } from '@shared/errors';
import { licenceRefusal, readDescription, writeDescription } from '../../formats/description/description';
import { type Change, mayBeSamePerson } from '../../formats/description/values';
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
function wholeOf(name: DescriptionFile, known: Known, change: Change): Change {
  const license = known.license ?? undefined;
  return {
    title: change.title ?? known.title ?? undefined,
    authors: change.authors ?? known.authors.map(asAuthor),
    license: change.license ?? (licenceRefusal(name, license) ? undefined : license),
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

/** What the file's own schema would reject. */
function requireValid(name: DescriptionFile, { title, authors, license }: Change): void {
  const refusal = licenceRefusal(name, license);
  if (refusal)
    throw new LadingError(
      'bad-params',
      `As its licence, ${name} ${refusal}. Give another than "${license}", or leave that file out.`,
    );
  const needsAuthor = name !== 'dataset_description.json';
  if (title === '' || (needsAuthor && authors?.length === 0))
    throw new LadingError('bad-params', `${name} needs ${title === '' ? 'a title' : 'an author'}.`);
}

/** The user has seen only the authors of the first file that has any, and so cannot mean to remove others. */
function requireSeen(name: DescriptionFile, own: Stated, known: Known, { authors }: Change): void {
  if (!authors) return;
  const seen = new Set([...known.authors, ...authors.map((author) => author.name)]);
  const unseen = own.authors.filter(
    (author) => !seen.has(author) && ![...seen].some((other) => mayBeSamePerson(author, other)),
  );
  if (unseen.length === 0) return;
  throw new LadingError(
    'bad-params',
    `${name} has authors of its own, who would be removed: ${unseen.slice(0, 10).join('; ')}${unseen.length > 10 ? ' and others' : ''}. Add them to the authors, or leave that file out.`,
  );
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
  const change = before === null ? wholeOf(name, known, given) : given;
  if (before === null) requireBasics(name, change);
  requireValid(name, change);
  const own = readDescription(name, text);
  requireSeen(name, own, known, change);
  // BIDS forbids authors in both of these files.
  const leavesAuthors =
    name === 'dataset_description.json' &&
    (all.includes('CITATION.cff') ||
      (!given.authors && known.files.some((file) => file.name === 'CITATION.cff'))) &&
    own.authors.length === 0;
  const unseenKeywords = own.keywords.filter((keyword) => !known.keywords.includes(keyword));
  const wanted = {
    ...change,
    authors: leavesAuthors ? undefined : change.authors,
    keywords: change.keywords && [...new Set([...change.keywords, ...unseenKeywords])],
  };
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
