import { join } from 'node:path';
import type { Parsed, Result } from '@shared/contract';
import type { Failure } from '@shared/contract/common';
import { hasCode, toProblem } from '@shared/errors';
import { objectPath } from '../../annex/objects';
import { amountOf } from '../../model/amounts';
import { containersOf, type Listed } from '../../model/containers/list';
import { forThisMachine } from '../../model/containers/runtimes';
import { type Dataset, openDataset } from '../../model/dataset';
import { trackedFiles } from '../../model/inventory';
import { locate } from '../../model/locate';
import { inParallel } from '../../runtime/parallel';
import { entryAt } from '../../system/files';

async function imageState(top: Dataset, image: string): Promise<Pick<Listed, 'content' | 'size'>> {
  const at = await locate(top, image).catch((error) =>
    hasCode(error, 'bad-path') ? null : Promise.reject(error),
  );
  if (at?.missing) return { content: 'absent', size: null };
  const files = at ? await trackedFiles(at.dataset, [at.path]) : [];
  if (!at || !entryAt(join(top.root, image))) return { content: 'missing', size: null };
  // An image that is still being added.
  if (files.length === 0) return { content: 'here', size: null };
  const here = files.every(({ key }) => !key || objectPath(at.dataset, key));
  return { content: here ? 'here' : 'absent', size: amountOf(files).bytes };
}

function runtimeProblem(callFormat: string | null): string | null {
  try {
    forThisMachine(callFormat ?? '');
    return null;
  } catch (error) {
    return toProblem(error).message;
  }
}

export async function listContainers(params: Parsed<'container.list'>): Promise<Result<'container.list'>> {
  const top = openDataset(params.dataset);
  const unreadable: Failure[] = [];
  const found = await containersOf(top, () => params.recursive === true, unreadable);
  const containers = await inParallel(found, async ({ extraInputs: _, ...container }) => ({
    ...container,
    ...(await imageState(top, container.image)),
    cannotRun: runtimeProblem(container.callFormat),
  }));
  return { containers, ...(params.recursive && unreadable.length > 0 && { unreadable }) };
}
