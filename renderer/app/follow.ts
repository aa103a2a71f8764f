import { toProblem } from '@shared/errors';
import { call } from '../engine/client';
import { refresh, useRevision } from '../engine/revision';
import { oneAtATime } from '../engine/use-query';
import { reloadDataset, useSession } from './session';

const POLL_MS = 1000;
let folders = [''];
let last: { asked: string; stamp: string } | undefined;

async function poll(): Promise<void> {
  const dataset = useSession.getState().dataset?.root;
  if (!dataset || document.hidden) return;
  const asked = JSON.stringify([dataset, folders]);
  const { stamp } = await call('tree.stamp', { dataset, paths: folders }).catch((error) => ({
    stamp: toProblem(error).code,
  }));
  // A first stamp has nothing to compare with, and the folders may have changed since they were listed.
  if (last?.asked !== asked || last.stamp !== stamp) refresh();
  last = { asked, stamp };
}

/** The folders on screen, whose changes must show. */
export function followFolders(paths: string[]): void {
  folders = paths;
}

/** Makes the window follow changes made outside it. */
export function startFollowing(): void {
  setInterval(oneAtATime(poll), POLL_MS);
  addEventListener('focus', refresh);
  useRevision.subscribe(oneAtATime(reloadDataset));
}
