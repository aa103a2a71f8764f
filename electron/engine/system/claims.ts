import { randomBytes, randomInt } from 'node:crypto';
import { unlinkSync, utimesSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { setTimeout as sleep } from 'node:timers/promises';
import { task, throwIfCancelled, withTask } from '../runtime/task';
import { namesNow, stampOf } from './files';
import { isRunning } from './process-groups';
import { localOwner, scratchPrefix } from './scratch-folders';

// A lock between processes, also on other machines that share the disk. Each puts an empty file with its own name
// into the folder, and goes on only if it then finds no other. So no two ever break and take the same lock file.

const KIND = 'lading-claim';
const RENEW_EVERY_MS = 2000;
/** At about ten a second. Counted rather than timed, so that neither a sleeping laptop nor a wrong clock ends a claim. */
const LOOKS_UNTIL_ABANDONED = 300;

/** Names the claims that a process's ancestors hold: a command that calls Lading must not wait for its own run. */
export const CLAIMS_VARIABLE = 'LADING_CLAIMS';

const heldAbove = (): string[] =>
  (task().env[CLAIMS_VARIABLE] ?? process.env[CLAIMS_VARIABLE] ?? '').split(' ').filter(Boolean);

/** A folder that is gone, read-only or full is for the work to complain about, if it writes there at all. */
function ifPossible<T>(step: () => T): T | undefined {
  try {
    return step();
  } catch {
    return undefined;
  }
}

/** Tells the live claims of other processes in a folder from abandoned ones, and deletes those. */
class Rivals {
  private readonly seen = new Map<string, { stamp: string; looks: number }>();

  constructor(private readonly folder: string) {}

  private isAbandoned(name: string): boolean {
    const pid = localOwner(name, KIND);
    if (pid !== null && (pid === process.pid || !isRunning(pid))) return true;
    const [stamp, before] = [stampOf(join(this.folder, name)), this.seen.get(name)];
    const looks = before?.stamp === stamp ? before.looks + 1 : 0;
    this.seen.set(name, { stamp, looks });
    return looks >= LOOKS_UNTIL_ABANDONED;
  }

  besides(own: string[]): string[] {
    return namesNow(this.folder).filter((name) => {
      if (!name.startsWith(`${KIND}-`) || own.includes(name)) return false;
      if (!this.isAbandoned(name)) return true;
      ifPossible(() => unlinkSync(join(this.folder, name)));
      return false;
    });
  }
}

function describeRival(name: string): string {
  const pid = localOwner(name, KIND);
  return pid === null ? 'a Lading on another machine' : `another Lading (process ${pid})`;
}

/**
 * Runs `work` while no other process has claimed `folder`. The caller sees to it that this process claims a folder
 * only once at a time. `onWait` hears who is in the way, and `null` once nobody is.
 */
export async function withClaim<T>(
  folder: string,
  work: () => Promise<T>,
  onWait: (rival: string | null) => void = () => {},
): Promise<T> {
  const name = scratchPrefix(KIND) + randomBytes(3).toString('hex');
  const [file, own, rivals] = [join(folder, name), [...heldAbove(), name], new Rivals(folder)];
  const withdraw = (): void => ifPossible(() => unlinkSync(file));
  for (;;) {
    ifPossible(() => writeFileSync(file, '', { flag: 'wx' }));
    const [rival] = rivals.besides(own);
    if (rival === undefined) break;
    withdraw();
    onWait(describeRival(rival));
    do {
      await sleep(randomInt(50, 150));
      throwIfCancelled();
    } while (rivals.besides(own).length > 0);
    onWait(null);
  }
  const renewal = setInterval(
    () => ifPossible(() => utimesSync(file, new Date(), new Date())),
    RENEW_EVERY_MS,
  ).unref();
  try {
    return await withTask({ env: { ...task().env, [CLAIMS_VARIABLE]: own.join(' ') } }, work);
  } finally {
    clearInterval(renewal);
    withdraw();
  }
}
