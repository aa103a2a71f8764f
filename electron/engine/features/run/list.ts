import type { Parsed, Result } from '@shared/contract';
import { openDataset } from '../../datasets/dataset';
import { readRuns, summarise } from '../../runs/list';

export async function listRuns(params: Parsed<'run.list'>): Promise<Result<'run.list'>> {
  const { runs, unreadable } = await readRuns(openDataset(params.dataset));
  return { runs: runs.map(summarise), unreadable };
}
