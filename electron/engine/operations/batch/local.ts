import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { closeSync, openSync } from 'node:fs';
import { writeFile } from 'node:fs/promises';
import { uptime } from 'node:os';
import { join } from 'node:path';
import { userEnvironment } from '../../system/environment';
import { isRunning } from '../../system/process-groups';
import { attemptOf } from './formats';
import type { Scheduler } from './scheduler';
import { ownCli } from './site';
import type { Round } from './store';

function isAlive({ pid, startedAt }: Round): boolean {
  // After a restart of the machine, the id may be another process's.
  if (pid === undefined || startedAt < Date.now() - uptime() * 1000 - 60_000) return false;
  return isRunning(pid);
}

export const local: Scheduler = {
  largestRound: async () => Number.POSITIVE_INFINITY,

  // Not through `start`, whose processes end with Lading: this one must outlive it.
  async submit({ folder }, round) {
    const log = openSync(join(folder, 'logs', `${round.name}.out`), 'a');
    const params = JSON.stringify({ folder, round: round.name });
    const child = spawn(process.execPath, [ownCli(), 'call', 'batch.work', params], {
      cwd: folder,
      env: { ...userEnvironment(), ELECTRON_RUN_AS_NODE: '1' },
      detached: true,
      windowsHide: true,
      stdio: ['ignore', log, log],
    });
    await once(child, 'spawn').finally(() => closeSync(log));
    child.unref();
    round.pid = child.pid;
  },

  async look({ rounds }) {
    const alive = new Set(rounds.filter(isAlive));
    return ({ round }) => (alive.has(round) ? 'waiting' : 'ended');
  },

  async cancel({ folder }, attempts) {
    for (const { round, index } of attempts)
      await writeFile(join(folder, 'cancelled', attemptOf(round.name, index)), '');
  },
};
