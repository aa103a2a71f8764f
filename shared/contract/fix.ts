import type { Fix } from '../errors';
import type { JobName, Params } from './index';

export function fixBy<M extends JobName>(label: string, method: M, params: Params<M>): Fix {
  return { label, method, params } as Fix;
}
