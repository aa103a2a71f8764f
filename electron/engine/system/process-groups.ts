import { spawnSync } from 'node:child_process';
import { setTimeout as sleep } from 'node:timers/promises';

const GRACE_MS = 2000;

/** Process ids of the children that are running. Each leads its own process group. */
const liveGroups = new Set<number>();
let warden: ((pid: number, running: boolean) => void) | undefined;

/** Tells a supervisor of each long-lived child, so that it can end them if the engine is killed. */
export function reportGroupsTo(listener: typeof warden): void {
  warden = listener;
}

/** Returns the function to call when the child has ended. */
export function trackGroup(pid: number, longLived: boolean): () => void {
  liveGroups.add(pid);
  if (longLived) warden?.(pid, true);
  return () => {
    liveGroups.delete(pid);
    if (longLived) warden?.(pid, false);
  };
}

export function signalGroup(pid: number, signal: NodeJS.Signals | 0): boolean {
  if (process.platform === 'win32') {
    if (signal !== 0) spawnSync('taskkill', ['/pid', String(pid), '/t', '/f'], { windowsHide: true });
    return false;
  }
  try {
    return process.kill(-pid, signal);
  } catch {
    return false;
  }
}

/** Ends a child and all that it started. SIGTERM comes first, so that git removes its lock files. */
export async function endGroup(pid: number): Promise<void> {
  signalGroup(pid, 'SIGTERM');
  const deadline = Date.now() + GRACE_MS;
  while (signalGroup(pid, 0) && Date.now() < deadline) await sleep(20);
  signalGroup(pid, 'SIGKILL');
}

process.on('exit', () => {
  for (const pid of liveGroups) signalGroup(pid, 'SIGTERM');
});
