import type { Fix } from '../errors';
import type { MethodName, Params } from './index';

export function fixBy<M extends MethodName>(label: string, method: M, params: Params<M>): Fix {
  return { label, method, params } as Fix;
}
