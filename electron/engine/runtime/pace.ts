import { hasCode } from '@shared/errors';
import { isPassing, logRetry, pause, pauseAfter, ServerBusy } from './retry';
import { orCancel, task } from './task';

const FIRST_AT_ONCE = 8;
const LARGE_AT_ONCE = 4;
/** After a server has said that it is busy, it takes this many successes to earn one more request at once. */
const SUCCESSES_FOR_ONE_MORE = 4;
/** Feeling for a server's limit costs refusals. So many of one request's are put down to its company, and not counted. */
const CROWDED_TRIES = 10;
/** A try that fails only after this long counts as three, or a silent server would be waited for for a quarter of an hour. */
const SLOW_FAILURE_MS = 10_000;
/** So many other requests must fail too, before one that failed for good shows the whole server to be down. */
const WITNESSES = 3;
/** A server counts as down for this long, and for longer if it was slow to fail. */
const DOWN_FOR_MS = 10_000;
const WORTH_TELLING_MS = 900;

export interface Request {
  /** `advanced` is for a transfer that has come further than before, which earns it new tries. */
  work(advanced: () => void): Promise<void>;
  isLarge?: boolean;
}

/**
 * The requests of one job to one server. As many run at once as it bears: the limit grows with each success and is
 * halved when the server says that it is busy. Passing faults are retried, and a server that is down is given up.
 */
export class Pace {
  private limit: number;
  private growth = 1;
  private running = 0;
  private runningLarge = 0;
  private readonly queue: { isLarge: boolean; start(): void }[] = [];
  private cuts = 0;
  private quietUntil = 0;
  private answers = 0;
  private sleepers = 0;
  private doubt?: { error: unknown; witnesses: number; until: number };

  constructor(
    private readonly server: string,
    private readonly most: number,
  ) {
    this.limit = Math.min(FIRST_AT_ONCE, most);
  }

  /** A request has used up its tries, and the server has answered nothing since that began. */
  get isInDoubt(): boolean {
    const { doubt } = this;
    // A witness of a silent server is slow to fail, and the doubt waits for it.
    if (doubt && doubt.until < Date.now() && (doubt.witnesses >= WITNESSES || this.running === 0))
      this.doubt = undefined;
    return this.doubt !== undefined;
  }

  private requireUp(): void {
    if (this.isInDoubt && this.doubt && this.doubt.witnesses >= WITNESSES) throw this.doubt.error;
  }

  private startWaiting(): void {
    while (this.running < Math.floor(this.limit)) {
      const at = this.queue.findIndex(({ isLarge }) => !isLarge || this.runningLarge < LARGE_AT_ONCE);
      const [next] = at < 0 ? [] : this.queue.splice(at, 1);
      if (!next) return;
      this.running++;
      if (next.isLarge) this.runningLarge++;
      next.start();
    }
  }

  /** Those that can show the server to be down go `first`, or each that waits would have to fail before them. */
  private async inTurn<T>(isLarge: boolean, first: boolean, work: () => Promise<T>): Promise<T> {
    await orCancel(
      new Promise<void>((start) => {
        this.queue[first ? 'unshift' : 'push']({ isLarge, start });
        this.startWaiting();
      }),
    );
    try {
      while (this.quietUntil > Date.now()) await this.sleep(this.quietUntil - Date.now());
      return await work();
    } finally {
      this.running--;
      if (isLarge) this.runningLarge--;
      this.startWaiting();
    }
  }

  private async sleep(ms: number): Promise<void> {
    const isIdle = this.running === 0 || this.quietUntil > Date.now();
    if (ms < WORTH_TELLING_MS || !isIdle) return pause(ms);
    const { waiting } = task();
    if (this.sleepers++ === 0) waiting(`${this.server}, to try again`);
    await pause(ms).finally(() => --this.sleepers === 0 && waiting(null));
  }

  private answered(): void {
    this.answers++;
    this.doubt = undefined;
  }

  /** Requests that were sent together are refused together, and that halves the limit once. */
  private slowDown(cutsAtStart: number): void {
    if (cutsAtStart !== this.cuts) return;
    this.cuts++;
    this.limit = Math.max(1, Math.min(this.limit, this.running) / 2);
    this.growth = 1 / SUCCESSES_FOR_ONE_MORE;
  }

  private suspect(error: unknown, isCertain: boolean, tookMs: number): void {
    const witnesses = isCertain ? WITNESSES : (this.doubt?.witnesses ?? -1) + 1;
    this.doubt = { error, witnesses, until: Date.now() + DOWN_FOR_MS + 3 * tookMs };
  }

  /** Throws the last error, if the request does not succeed. */
  async run({ work, isLarge = false }: Request): Promise<void> {
    let [failures, crowded] = [0, 0];
    let answersAtFailure = this.answers;
    const isWitness = this.isInDoubt;
    const advanced = (): void => {
      failures = 0;
      this.answered();
    };
    /** How long to wait before the next try; `null` once it has succeeded. */
    const attempt = async (): Promise<number | null> => {
      this.requireUp();
      const [cuts, began, answers] = [this.cuts, Date.now(), this.answers];
      try {
        await work(advanced);
        this.answered();
        this.limit = Math.min(this.most, this.limit + this.growth);
        return null;
      } catch (error) {
        if (!isPassing(error)) {
          // A lack of room here says nothing of the server.
          if (!hasCode(error, 'disk-full', 'ENOSPC', 'EDQUOT')) this.answered();
          throw error;
        }
        if (failures === 0) answersAtFailure = this.answers;
        if (hasCode(error, 'server-busy')) this.slowDown(cuts);
        const ms = isWitness && this.isInDoubt ? null : pauseAfter(error, failures, this.answers > 0);
        const asked = error instanceof ServerBusy ? error.waitMs : undefined;
        if (ms === null) {
          // Only a wait that is too long ends a request at its first failure.
          const isCertain = asked !== undefined && pauseAfter(error, 0) === null;
          if (isCertain || isWitness || (!this.doubt && this.answers === answersAtFailure))
            this.suspect(error, isCertain, Date.now() - began);
          throw error;
        }
        if (asked) this.quietUntil = Math.max(this.quietUntil, Date.now() + asked);
        const isCrowded =
          hasCode(error, 'server-busy') && this.running > 1 && this.answers > answersAtFailure;
        if (isCrowded && crowded < CROWDED_TRIES) crowded++;
        else failures += answers === this.answers && Date.now() - began > SLOW_FAILURE_MS ? 3 : 1;
        logRetry(error, ms);
        return ms;
      }
    };
    let ms = await this.inTurn(isLarge, isWitness, attempt);
    for (; ms !== null; ms = await this.inTurn(isLarge, true, attempt)) await this.sleep(ms);
  }
}

const paces = new WeakMap<AbortSignal, Map<string, Pace>>();

/** The pace that all datasets of the running job share. */
export function paceOf(server: string, most: number): Pace {
  const { signal } = task();
  const own = paces.get(signal) ?? new Map<string, Pace>();
  paces.set(signal, own);
  const pace = own.get(server) ?? new Pace(server, most);
  own.set(server, pace);
  return pace;
}
