import { join } from 'node:path';
import { type Dataset, datasetAround, pathIn } from '../../model/dataset';
import { subdatasetsOf } from '../../model/subdatasets';
import { withWriteLock } from '../../model/write-lock';
import { inParallel } from '../../runtime/parallel';
import type { Tally } from '../../runtime/tally';
import { commitStaged } from './commit';
import { stageGitlink, stageSubdataset } from './register';

interface Pending {
  dataset: Dataset;
  paths: string[];
  children: Dataset[];
}

async function commitOne(
  { dataset, paths, children }: Pending,
  message: string,
  linksChecked: boolean,
): Promise<void> {
  const known = await subdatasetsOf(dataset);
  for (const child of children) {
    const registered = known.get(pathIn(dataset, child.root))?.settings.path;
    await (registered ? stageGitlink : stageSubdataset)(dataset, child);
  }
  const links = children.map(({ root }) => pathIn(dataset, root));
  await commitStaged(
    dataset,
    message,
    [...paths, ...links, ...(links.length > 0 ? ['.gitmodules'] : [])],
    linksChecked,
  );
}

/**
 * Commits the staged `paths` of datasets at or below `top`, deepest first, and records each in the one above,
 * as a new subdataset if need be. Each dataset gets one commit, however many of its subdatasets changed.
 */
export async function commitLevels(
  top: Dataset,
  changes: { dataset: Dataset; paths: string[] }[],
  message: string,
  tally: Tally,
  linksChecked = false,
): Promise<void> {
  const levels: Pending[][] = [];
  const seen = new Map<string, [Pending, depth: number]>();
  const enter = (dataset: Dataset): [Pending, depth: number] => {
    const known = seen.get(dataset.root);
    if (known) return known;
    const parent = dataset.root === top.root ? null : datasetAround(join(dataset.root, '..'));
    const [above, depth] = parent ? enter(parent) : [undefined, -1];
    const entry: [Pending, number] = [{ dataset, paths: [], children: [] }, depth + 1];
    above?.children.push(dataset);
    levels[depth + 1] ??= [];
    levels[depth + 1]?.push(entry[0]);
    seen.set(dataset.root, entry);
    return entry;
  };
  for (const { dataset, paths } of changes) {
    const [pending] = enter(dataset);
    pending.paths = pending.paths.concat(paths);
  }
  for (const level of levels.reverse()) {
    await inParallel(level, (pending) =>
      tally.attempt(pathIn(top, pending.dataset.root), () =>
        withWriteLock(pending.dataset, () => commitOne(pending, message, linksChecked)),
      ),
    );
  }
}
