import type { Parsed, Result } from '@shared/contract';
import { naturalOrder } from '@shared/order';
import { digestOf } from '../../system/digest';
import { listTree } from './list';
import { stampTree } from './stamp';

/** One string crosses to the page many times faster than 35,000 objects do, and sorting here spares its thread. */
export async function listRows({
  unless,
  follow,
  ...folder
}: Parsed<'tree.rows'>): Promise<Result<'tree.rows'>> {
  const stamped = follow ? await stampTree({ dataset: folder.dataset, paths: follow }) : {};
  const { entries } = await listTree(folder);
  const text = JSON.stringify(entries.sort((a, b) => naturalOrder(a.name, b.name)));
  const digest = digestOf(text, 'sha1');
  return digest === unless ? { digest, ...stamped } : { digest, ...stamped, entries: text };
}
