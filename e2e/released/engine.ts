import { startBuiltEngine } from '../support/built-engine';
import { LAB_LOGIN } from '../support/lab';

/** Starts a release's engine, and gives a function for calls that must succeed. A login is answered with the lab's. */
export async function startEngine(release) {
  const call = await startBuiltEngine(release, LAB_LOGIN);
  return async (method, params) => {
    const { result, error } = await call(method, params);
    const problem = error ?? result.failures?.[0];
    if (problem) throw Object.assign(new Error(`${method}: ${problem.message}`), { code: problem.code });
    return result;
  };
}
