import type { Readable } from 'node:stream';
import { text } from 'node:stream/consumers';
import type { SshHost } from '@shared/address';
import { LadingError } from '@shared/errors';
import { task } from '../../../runtime/task';
import { sshArguments } from '../../../system/ssh';
import { runIntoFile, SshShell } from './shell';
import type { Surroundings } from './surroundings';

/** sshd allows a connection ten sessions by default, and git needs some of them. */
const MOST_SESSIONS = 4;

const pools = new WeakMap<AbortSignal, Map<string, ShellPool>>();

/** The shells that one task has on one host. All its datasets share them. */
export class ShellPool {
  private readonly idle: SshShell[] = [];
  private readonly opened = new Set<SshShell>();
  private readonly queue: (() => void)[] = [];
  private busy = 0;
  private users = 0;
  private first?: Promise<SshShell>;
  /** Whether the server's start-up files print something. */
  greets = false;

  private constructor(
    private readonly host: SshHost,
    private readonly surroundings: Surroundings,
  ) {}

  /** Each caller calls `leave` once. */
  static join(host: SshHost, surroundings: Surroundings): ShellPool {
    const { signal } = task();
    const own = pools.get(signal) ?? new Map<string, ShellPool>();
    const id = JSON.stringify([host.user, host.name, host.port]);
    const known = own.get(id);
    const pool = known?.users ? known : new ShellPool(host, surroundings);
    pools.set(signal, own.set(id, pool));
    pool.users++;
    return pool;
  }

  leave(): void {
    if (--this.users === 0) for (const shell of this.opened) shell.close();
  }

  private async start(): Promise<SshShell> {
    const args = sshArguments(this.host, 'sh');
    if (this.users === 0) throw new LadingError('connection-lost', 'The connection was closed.');
    const shell = new SshShell(this.surroundings.start('ssh', args));
    this.opened.add(shell);
    const [, greeting] = await shell.run(':', text);
    this.greets ||= greeting !== '';
    return shell;
  }

  /** Those who come while a shell is opening wait for it, so that only one logs in, and they share its failure. */
  private async open(): Promise<SshShell> {
    if (this.first) return this.first.then(() => this.start());
    this.first = this.start().finally(() => {
      this.first = undefined;
    });
    return this.first;
  }

  private async inTurn<T>(work: () => Promise<T>): Promise<T> {
    if (this.busy < MOST_SESSIONS) this.busy++;
    else await new Promise<void>((go) => this.queue.push(go));
    try {
      return await work();
    } finally {
      const next = this.queue.shift();
      if (next) next();
      else this.busy--;
    }
  }

  /** The first command of `work` must bear repeating: it may have reached a shell whose reply was lost. */
  withShell<T>(work: (shell: SshShell) => Promise<T>): Promise<T> {
    const use = (shell: SshShell): Promise<T> => work(shell).finally(() => this.idle.push(shell));
    return this.inTurn(async () => {
      for (let kept = this.idle.pop(); kept; kept = this.idle.pop()) {
        const shell = kept;
        const done = await shell.reuse(() => use(shell));
        if (done) return done.result;
        this.opened.delete(shell);
      }
      return use(await this.open());
    });
  }

  run<T>(script: string, read: (output: Readable) => Promise<T>, okCodes?: number[]): Promise<[number, T]> {
    return this.withShell((shell) => shell.run(script, read, okCodes));
  }

  /** It takes a session of its own, for which an idle shell may have to make room. */
  runIntoFile(script: string, file: string, append: boolean): Promise<void> {
    return this.inTurn(async () => {
      if (this.busy + this.idle.length > MOST_SESSIONS) this.idle.shift()?.close();
      const args = sshArguments(this.host, 'sh');
      await runIntoFile((output) => this.surroundings.start('ssh', args, output), script, file, append);
    });
  }
}
