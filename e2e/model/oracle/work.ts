import { type Content, sumOfKey } from './content';
import { hasItsSize, isWhole } from './datasets';
import { commitAt, commitsFrom, contentAt, entriesAt } from './history';
import { isOwn, type Survey } from './survey';

/**
 * Pieces of work, each with a description. A piece is `bytes <checksum>`, `commit <id>`, or `version <checksum>`, which
 * says that some commit names those bytes.
 */
export type Work = Map<string, string>;
type Where = (path: string) => boolean;

export function workInHistory(tips: string[], place: string): Work {
  const work: Work = new Map();
  for (const id of commitsFrom(tips)) {
    const { subject, isAdjusted } = commitAt(id);
    if (!isAdjusted) work.set(`commit ${id}`, `the commit "${subject}" in ${place}`);
    for (const [path, entry] of entriesAt(id)) {
      const content = contentAt(entry);
      if (!content?.isWork) continue;
      work.set(`version ${content.sum}`, `a saved version of ${path} in ${place}`);
      if (!content.key) work.set(`bytes ${content.sum}`, `a saved version of ${path} in ${place}`);
    }
  }
  return work;
}

function workInFiles(files: [string, Content | undefined][], where: Where): [string, string][] {
  return files
    .filter(([path, content]) => content?.isWork && !content.key && where(path))
    .map(([path, { sum }]) => [`bytes ${sum}`, `the bytes of ${path}`]);
}

const workTreeFiles = (survey: Survey): [string, Content][] =>
  [...survey.trees.values()].flatMap(({ root, files }) =>
    [...files].map(([name, content]): [string, Content] => [`${root}/${name}`, content]),
  );

/** A fetch may move what it last saw of a sibling, and git-annex what it keeps for an adjusted branch. */
const isLasting = (ref: string): boolean => !/^refs\/(remotes|basis)\//.test(ref);

/** What lies in some places and must not be lost. */
export function workAtStake(survey: Survey, where: Where = () => true): Work {
  return new Map([
    ...workInFiles([...workTreeFiles(survey), ...survey.discarded], (path) => isOwn(path) && where(path)),
    ...survey.objects
      .filter((object) => isWhole(object) && where(object.path))
      .map(({ key, path }): [string, string] => [
        `bytes ${sumOfKey(key)}`,
        `${key} in ${path.split('/annex/')[0]}`,
      ]),
    ...survey.repositories
      .filter(({ gitDir }) => where(gitDir))
      .flatMap(({ gitDir, refs }) => [
        ...workInHistory(
          [...refs].flatMap(([ref, id]) => (isLasting(ref) ? id : [])),
          gitDir,
        ),
      ]),
  ]);
}

/** What could be had if only some places were left. `size` takes a copy of the right size for whole, as a query does. */
export function workToBeHad(survey: Survey, where: Where | 'anywhere', by: 'checksum' | 'size'): Set<string> {
  const counts = where === 'anywhere' ? () => true : where;
  const staged = [...survey.trees.values()].flatMap(({ gitDir, index }) =>
    [...index.values()].map((entry): [string, Content] => [gitDir, contentAt(entry)]),
  );
  return new Set([
    ...workInFiles([...workTreeFiles(survey), ...survey.discarded, ...staged], counts).map(
      ([piece]) => piece,
    ),
    ...survey.objects
      .filter((object) => counts(object.path) && (by === 'size' ? hasItsSize : isWhole)(object))
      .map(({ key }) => `bytes ${sumOfKey(key)}`),
    ...survey.repositories
      .filter(({ gitDir }) => counts(gitDir))
      .flatMap(({ gitDir, refs, ownTips }) => [
        ...workInHistory(where === 'anywhere' ? [...refs.values()] : ownTips, gitDir).keys(),
      ]),
  ]);
}

/** The pieces that cannot be had, each as its sort and its description. */
export const missingFrom = (had: Set<string>, work: Work): { sort: string; text: string }[] =>
  [...work].flatMap(([piece, text]) => (had.has(piece) ? [] : { sort: piece.split(' ')[0], text }));
