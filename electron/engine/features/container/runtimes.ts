import type { Result } from '@shared/contract';
import { LABELS } from '../../model/containers/runtimes';
import { findProgram } from '../../system/find-program';

export async function listRuntimes(): Promise<Result<'container.runtimes'>> {
  return {
    runtimes: Object.entries(LABELS).map(([name, label]) => ({ name, label, path: findProgram(name) })),
  };
}
