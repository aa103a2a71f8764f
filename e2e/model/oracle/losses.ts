import { join } from 'node:path';
import { isWithin } from '../step';
import type { Check, Finding, Observation } from './check';
import { sumOfKey } from './content';
import { isWhole, objectsOf, pathsOf } from './datasets';
import { readGit } from './history';
import { isOwn } from './survey';
import { missingFrom, workAtStake, workToBeHad } from './work';

// What another hand destroys is knowingly given up, so each call is held only to what was there just before it.

function givenUp({ method, params, before }: Observation): Iterable<string> {
  if (params.allowLoss) return params.content.map(({ key }) => `bytes ${sumOfKey(key)}`);
  if (method === 'changes.forget')
    return workAtStake(before, (path) => path.includes(`/${params.id}/`)).keys();
  if (!params.override) return [];
  const isDeleted = (path: string) => pathsOf(params).some((folder) => isWithin(path, folder));
  return workToBeHad(before, isDeleted, 'checksum');
}

function* nothingIsLost(seen: Observation): Iterable<Finding> {
  const had = new Set([...workToBeHad(seen.after, 'anywhere', 'checksum'), ...givenUp(seen)]);
  for (const { sort, text } of missingFrom(had, workAtStake(seen.before)))
    yield [`loses ${sort === 'bytes' ? 'bytes' : 'history'}`, `${text} can no longer be had`];
}

function* enoughCopiesStay({ world, params, before, after }: Observation): Iterable<Finding> {
  if (params.allowLoss || params.override) return;
  for (const repository of before.repositories.filter(({ gitDir }) => isOwn(gitDir))) {
    const dropped = objectsOf(before, repository).filter(
      (object) => isWhole(object) && !after.objects.some(({ path }) => path === object.path),
    );
    if (dropped.length === 0 || !after.repositories.some(({ gitDir }) => gitDir === repository.gitDir))
      continue;
    const log = readGit(join(world, repository.gitDir), ['cat-file', 'blob', 'git-annex:numcopies.log']);
    const wanted = Number(/(\d+)\s*$/.exec(log ?? '')?.[1] ?? 1);
    for (const { key } of dropped) {
      const copies = after.objects.filter((object) => object.key === key && isWhole(object)).length;
      if (copies > 0 && copies < wanted)
        yield ['leaves fewer copies than numcopies', `${key} has ${copies} of ${wanted}`];
    }
  }
}

export const LOSS_CHECKS: Check[] = [nothingIsLost, enoughCopiesStay];
