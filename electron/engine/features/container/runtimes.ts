import type { Result } from '@shared/contract';
import { findProgram } from '../../containers/programs';
import { LABELS } from '../../containers/runtimes';

export async function listRuntimes(): Promise<Result<'container.runtimes'>> {
  return {
    runtimes: Object.entries(LABELS).map(([name, label]) => ({ name, label, path: findProgram(name) })),
  };
}
