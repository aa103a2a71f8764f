import type { Parsed, Result } from '@shared/contract';
import { openTreeSource } from '../../model/tree-source';

export async function rollUp(params: Parsed<'tree.rollups'>): Promise<Result<'tree.rollups'>> {
  return (await openTreeSource(params)).totals(params.path ?? '');
}
