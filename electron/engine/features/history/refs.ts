import type { Parsed, Result } from '@shared/contract';
import { propagateAdjusted } from '../../annex/adjusted';
import { git, gitText } from '../../git/git';
import { requireIdentity } from '../../git/identity';
import { offline } from '../../git/inert';
import { porcelain } from '../../git/porcelain';
import { readHead, requireCommit } from '../../git/refs';
import { openDataset } from '../../model/dataset';
import { RESERVED, requireNewName, writeTag } from '../../model/ref-names';
import { withWriteLock } from '../../model/write-lock';
import { switchTo } from './switch';

const FORMAT =
  '%(refname) %(if)%(*objectname)%(then)%(*objectname)%(else)%(objectname)%(end) %(creatordate:unix) %(subject)';

export const listBranchesAndTags = offline(
  async (params: Parsed<'history.refs'>): Promise<Result<'history.refs'>> => {
    const dataset = openDataset(params.dataset);
    const { branch } = await readHead(dataset);
    const text = await gitText(dataset, [
      'for-each-ref',
      '--sort=-creatordate',
      `--format=${FORMAT}`,
      'refs/heads',
      'refs/remotes',
      'refs/tags',
    ]);
    const branches = new Map<string, Result<'history.refs'>['branches'][number]>();
    const tags = [];
    for (const line of text.split('\n').filter(Boolean)) {
      const [ref = '', id = '', time, ...words] = line.split(' ');
      const [, place, ...parts] = ref.split('/');
      const sibling = place === 'remotes' ? parts.shift() : undefined;
      const found = { name: parts.join('/'), id, time: Number(time) * 1000, subject: words.join(' ') };
      if (place === 'tags') tags.push(found);
      else if (!RESERVED.test(found.name) && !(sibling && branches.has(found.name)))
        branches.set(found.name, { ...found, sibling, current: !sibling && found.name === branch });
    }
    return { branches: [...branches.values()], tags };
  },
);

export function createBranch(
  params: Parsed<'history.createBranch'>,
): Promise<Result<'history.createBranch'>> {
  const dataset = openDataset(params.dataset);
  return withWriteLock(dataset, async () => {
    await requireNewName(dataset, 'branch', params.name);
    await propagateAdjusted(dataset);
    const commit = await requireCommit(dataset, params.revision);
    await porcelain(dataset, (client) => client.branch([params.name, commit]));
    if (!params.switch) return { done: 1, skipped: 0, failures: [] };
    try {
      return await switchTo({ dataset: dataset.root, name: params.name, kind: 'branch' });
    } catch (error) {
      if ((await readHead(dataset)).branch !== params.name)
        await git(dataset, ['update-ref', '-d', `refs/heads/${params.name}`, commit]);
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
    await writeTag(dataset, params.name, await requireCommit(dataset, params.revision), params.message);
    return { done: 1, skipped: 0, failures: [] };
  });
}
