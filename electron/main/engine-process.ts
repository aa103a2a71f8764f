import { randomUUID } from 'node:crypto';
import { once } from 'node:events';
import { join } from 'node:path';
import type { MethodName, Params, Result } from '@shared/contract';
import type { FromEngine } from '@shared/contract/messages';
import { LadingError } from '@shared/errors';
import { session, type UtilityProcess, utilityProcess } from 'electron';
import type { FromUtility, ToUtility } from '../headless/utility-messages';
import { answerKeyring } from './keyring';

const RESTART_AFTER_MS = 500;

/** Runs the engine in a utility process, and starts another if it dies. */
export class EngineProcess {
  /** Titles of the jobs that have not ended, by id. */
  readonly running = new Map<string, string>();
  private child?: UtilityProcess;
  private backlog: ToUtility[] | null = [];
  private stopping = false;
  private readonly ownCalls = new Map<string, (message: FromEngine) => void>();

  constructor(private readonly toWindow: (message: FromEngine) => void) {
    this.start();
  }

  send(message: ToUtility): void {
    if (this.backlog) this.backlog.push(message);
    else this.child?.postMessage(message);
  }

  call<M extends MethodName>(method: M, params: Params<M>): Promise<Result<M>> {
    const id = randomUUID();
    this.send({ type: 'call', id, method, params });
    return new Promise<Result<M>>((resolve, reject) =>
      this.ownCalls.set(id, (message) => {
        if (message.type === 'result') resolve(message.result as Result<M>);
        else
          reject(
            message.type === 'error' ? LadingError.from(message.error) : new Error('The engine stopped.'),
          );
      }),
    ).finally(() => this.ownCalls.delete(id));
  }

  /** Cancels every job, and waits until the engine has gone. */
  async stop(): Promise<void> {
    this.stopping = true;
    if (!this.child) return;
    this.send({ type: 'quit' });
    await once(this.child, 'exit');
  }

  private start(): void {
    if (this.stopping) return;
    this.child = utilityProcess.fork(join(__dirname, 'engine', 'start.cjs'), [], {
      serviceName: 'Lading engine',
      env: { ...process.env },
    });
    this.child.on('message', (message: FromUtility) => this.receive(message));
    this.child.on('exit', () => {
      this.child = undefined;
      if (this.stopping) return;
      this.backlog = [];
      this.running.clear();
      for (const settle of this.ownCalls.values()) settle({ type: 'lost' });
      this.toWindow({ type: 'lost' });
      setTimeout(() => this.start(), RESTART_AFTER_MS);
    });
  }

  private receive(message: FromUtility): void {
    if (message.type === 'keyring') {
      this.send({ type: 'keyring', id: message.id, value: answerKeyring(message.action, message.value) });
      return;
    }
    if (message.type === 'proxy') {
      const answer = (value: string | null): void => this.send({ type: 'proxy', id: message.id, value });
      session.defaultSession.resolveProxy(message.origin).then(answer, () => answer(null));
      return;
    }
    if (message.type === 'ready') {
      const waiting = this.backlog ?? [];
      this.backlog = null;
      for (const early of waiting) this.send(early);
    } else if (message.type === 'job') {
      if (message.job.endedAt) this.running.delete(message.job.id);
      else this.running.set(message.job.id, message.job.title);
    }
    (('id' in message && this.ownCalls.get(message.id)) || this.toWindow)(message);
  }
}
