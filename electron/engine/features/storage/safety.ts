import type { Parsed, Result } from '@shared/contract';
import { earliest } from '@shared/contract/standing';
import type { Safety } from '@shared/contract/storage';
import { joinPath } from '@shared/paths';
import { ignoredFiles } from '../../git/ls-files';
import { type HistoryCopy, readHistory } from '../../model/copies/history';
import { type Content, readContent } from '../../model/copies/holdings';
import { standingOf } from '../../model/copies/standing';
import { openDataset } from '../../model/dataset';
import { type Clone, readClone } from '../../model/siblings/clone';
import { isEnabled, WEB_UUID } from '../../model/siblings/siblings';
import { type Scanned, scanHierarchy } from '../../model/status/status';
import { hiddenEdits } from '../../operations/checkout/hidden-edits';
import { inParallel } from '../../runtime/parallel';
import { freeBytes } from '../../system/files';
import { isLitter } from '../../system/litter';
import { assessContent, EXAMPLES } from './content-risk';
import { assessHistory } from './history-risk';

async function standingsIn(
  clone: Clone,
  { siblings, here, absent }: Content,
  history: HistoryCopy[],
): Promise<Safety['standings']> {
  const copies = [...here, ...absent].flatMap((holding) => holding.copies);
  const web = copies.some(({ holder }) => holder.uuid === WEB_UUID) ? [siblings.holder(WEB_UUID)] : [];
  return Promise.all(
    [...siblings.all.filter(isEnabled), ...web].map(async (sibling) => ({
      name: sibling.name,
      ...(await standingOf(clone, sibling, copies, history)),
    })),
  );
}

async function assess(member: Scanned): Promise<Safety> {
  const { dataset, prefix, changes } = member;
  const clone = await readClone(dataset);
  const [copies, held, unlisted] = await Promise.all([
    readHistory(clone),
    readContent(clone),
    ignoredFiles(dataset, [''], 'list'),
  ]);
  const listed = new Set(changes.map(({ path }) => path));
  const hidden = (await hiddenEdits(dataset)).filter((path) => !listed.has(path));
  const ignored = unlisted.filter((path) => !isLitter(path));
  const [content, history] = [assessContent(member, held), await assessHistory(clone, copies)];
  const tops = new Set(ignored.map((path) => path.replace(/^([^/]+\/[^/]+\/).*/s, '$1')));
  return {
    path: prefix,
    siblings: [...clone.siblings.keys()],
    ...content,
    ...history,
    sameDisk: [...new Set([...content.sameDisk, ...history.sameDisk])],
    unchecked: { ...content.unchecked, ...history.unchecked },
    basis: history.basis === 'checked' ? content.basis : history.basis,
    checkedAt: earliest(content.checkedAt, history.checkedAt),
    unsaved: changes.length + hidden.length,
    hidden: hidden.map((path) => joinPath(prefix, path)),
    ignored: {
      files: ignored.length,
      examples: [...tops].slice(0, EXAMPLES).map((path) => joinPath(prefix, path)),
    },
    standings: await standingsIn(clone, held, copies),
  };
}

export async function assessSafety(params: Parsed<'storage.safety'>): Promise<Result<'storage.safety'>> {
  const top = openDataset(params.dataset);
  const datasets = await inParallel(await scanHierarchy(top), assess);
  return {
    datasets: datasets.sort((a, b) => (a.path < b.path ? -1 : 1)),
    freeBytes: await freeBytes(top.root),
  };
}
