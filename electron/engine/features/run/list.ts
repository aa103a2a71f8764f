import type { Parsed, Result } from '@shared/contract';
import { openDataset } from '../../model/dataset';
import { readRuns, summarise } from '../../model/runs/list';

export async function listRuns(params: Parsed<'run.list'>): Promise<Result<'run.list'>> {
  const { runs, unreadable } = await readRuns(openDataset(params.dataset));
  return { runs: runs.map(summarise), unreadable };
}
