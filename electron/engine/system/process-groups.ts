import { spawn, spawnSync } from 'node:child_process';
import { writeFileSync } from 'node:fs';
import type { Socket } from 'node:net';
import { setPriority } from 'node:os';
import type { Writable } from 'node:stream';
import { setTimeout as sleep } from 'node:timers/promises';
import { hasCode } from '@shared/errors';
import { windows } from '../runtime/connection';

const GRACE_MS = 2000;
const NICENESS = 10;

/** The children that are running, each the leader of its own process group, and whether it may run for long. */
const liveGroups = new Map<number, boolean>();

const WATCHDOG =
  'while read -r line; do groups=$line; done; for group in $groups; do kill -TERM "-$group"; done';
let watchdog: Writable | undefined;

/**
 * A killed engine cannot end its children, and git-annex hangs once nobody reads its output. So a shell keeps the
 * latest list of them, and ends them when its input closes.
 * On Windows, libuv has the system end the direct children, and nothing ends theirs: they see their input close.
 */
function informWatchdog(): void {
  if (process.platform === 'win32') return;
  if (!watchdog) {
    const shell = spawn('/bin/sh', ['-c', WATCHDOG], {
      cwd: '/',
      detached: true,
      stdio: ['pipe', 'ignore', 'ignore'],
    });
    shell.on('error', () => {}).unref();
    watchdog = (shell.stdin as Socket).on('error', () => {}).unref();
  }
  watchdog.write(`${[...liveGroups].flatMap(([pid, longLived]) => (longLived ? [pid] : [])).join(' ')}\n`);
}

/** Returns the function to call when the child has ended. */
export function trackGroup(pid: number, longLived: boolean): () => void {
  liveGroups.set(pid, longLived);
  if (longLived) informWatchdog();
  return () => {
    liveGroups.delete(pid);
    if (longLived) informWatchdog();
  };
}

/** On a busy machine, lets the window go before a child and all that the child starts. */
export function yieldToWindow(pid: number): void {
  if (windows.size === 0) return;
  try {
    setPriority(pid, NICENESS);
    // Linux may share the processor between sessions first, and each child leads one.
    if (process.platform === 'linux') writeFileSync(`/proc/${pid}/autogroup`, String(NICENESS));
  } catch {
    // It runs as usual.
  }
}

export function isRunning(pid: number): boolean {
  try {
    return process.kill(pid, 0);
  } catch (error) {
    return hasCode(error, 'EPERM');
  }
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
  // taskkill has no gentle way, and Windows soon gives the id to another process.
  if (process.platform === 'win32') return;
  const deadline = Date.now() + GRACE_MS;
  while (signalGroup(pid, 0) && Date.now() < deadline) await sleep(20);
  signalGroup(pid, 'SIGKILL');
}

process.on('exit', () => {
  for (const pid of liveGroups.keys()) signalGroup(pid, 'SIGTERM');
});
