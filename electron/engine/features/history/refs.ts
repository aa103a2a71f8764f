import type { Parsed, Result } from '@shared/contract';
import { propagateAdjusted } from '../../annex/adjusted';
import { addBranch } from '../../git/branch';
import { requireIdentity } from '../../git/identity';
import { describeRefs, readHead, requireCommit } from '../../git/refs';
import { addTag } from '../../git/tag';
import { updateRefs } from '../../git/update-ref';
import { openDataset } from '../../model/dataset';
import { RESERVED, requireNewName } from '../../model/ref-names';
import { withWriteLock } from '../../model/write-lock';
import { switchTo } from './switch';

export async function listBranchesAndTags(params: Parsed<'history.refs'>): Promise<Result<'history.refs'>> {
  const dataset = openDataset(params.dataset);
  const { branch } = await readHead(dataset);
  const refs = await describeRefs(dataset, ['refs/heads', 'refs/remotes', 'refs/tags']);
  const branches = new Map<string, Result<'history.refs'>['branches'][number]>();
  const tags = [];
  for (const { ref, id, time, subject } of refs) {
    const [, place, ...parts] = ref.split('/');
    const sibling = place === 'remotes' ? parts.shift() : undefined;
    const found = { name: parts.join('/'), id, time, subject };
    if (place === 'tags') tags.push(found);
    else if (!RESERVED.test(found.name) && !(sibling && branches.has(found.name)))
      branches.set(found.name, { ...found, sibling, current: !sibling && found.name === branch });
  }
  return { branches: [...branches.values()], tags };
}

export function createBranch(
  params: Parsed<'history.createBranch'>,
): Promise<Result<'history.createBranch'>> {
  const dataset = openDataset(params.dataset);
  return withWriteLock(dataset, async () => {
    await requireNewName(dataset, 'branch', params.name);
    await propagateAdjusted(dataset);
    const commit = await requireCommit(dataset, params.revision);
    await addBranch(dataset, params.name, commit);
    if (!params.switch) return { done: 1, skipped: 0, failures: [] };
    try {
      return await switchTo({ dataset: dataset.root, name: params.name, kind: 'branch' });
    } catch (error) {
      const ref = `refs/heads/${params.name}`;
      if ((await readHead(dataset)).branch !== params.name)
        await updateRefs(dataset, { [ref]: null }, { from: { [ref]: commit } });
      throw error;
    }
  });
}

export function createTag(params: Parsed<'history.createTag'>): Promise<Result<'history.createTag'>> {
  const dataset = openDataset(params.dataset);
  return withWriteLock(dataset, async () => {
    await requireNewName(dataset, 'tag', params.name);
    await requireIdentity(dataset);
    await propagateAdjusted(dataset);
    await addTag(dataset, params.name, await requireCommit(dataset, params.revision), params.message);
    return { done: 1, skipped: 0, failures: [] };
  });
}
