import { hasCode, LadingError } from '@shared/errors';
import type { ShellStore } from '@shared/ria';
import { quote } from '@shared/shell';
import { runScript } from '../../system/ssh';

/** Runs a script that changes a store, from the store's root unless that may not exist yet. */
export async function changeStore(store: ShellStore, script: string): Promise<string> {
  try {
    return (await runScript(store.host, `store=${quote(store.path)}\n${script}`)).text;
  } catch (error) {
    if (!hasCode(error, 'permission-denied')) throw error;
    const { detail } = error as LadingError;
    throw new LadingError('read-only-store', `You may not write to the store ${store.url}.`, { detail });
  }
}
