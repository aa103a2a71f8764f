import type { Parsed, Result } from '@shared/contract';
import { openTreeSource } from '../../model/tree-source';

export async function listTree(params: Parsed<'tree.list'>): Promise<Result<'tree.list'>> {
  return { entries: await (await openTreeSource(params)).list(params.path ?? '') };
}
