import { loadMethod } from './engine';
import { toolEnvironment } from './system/environment';
import { readyShells } from './system/waiting-shells';

const FIRST_CALLS = [
  'dataset.info',
  'tree.rows',
  'tree.rollups',
  'changes.summary',
  'preview.readme',
  'run.stale',
];

/** Readies what opening a dataset needs, while the window is still starting. */
export async function warmUp(): Promise<void> {
  readyShells(toolEnvironment());
  for (const name of FIRST_CALLS) await loadMethod(name);
  await import('./operations/trust/trust');
}
