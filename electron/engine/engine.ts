import { randomUUID } from 'node:crypto';
import type { JobLabel, Method } from '@shared/contract/method';
import { LadingError, redact } from '@shared/errors';
import { forWindowsShells } from '@shared/shell';
import { features } from './feature-list';
import { type Connection, UNATTENDED } from './runtime/connection';
import { runJob } from './runtime/jobs';
import { runQuery } from './runtime/task';
import { type LoginResponder, withLogins } from './system/login-link';

function parse(name: string, method: Method, params: unknown): unknown {
  // Compiling a schema costs more than a call ever gains by it.
  const parsed = method.params.safeParse(params ?? {}, { jitless: true });
  if (parsed.success) return parsed.data;
  const reasons = parsed.error.issues.map(({ path, message }) =>
    path.length ? `${path.join('.')}: ${message}` : message,
  );
  throw new LadingError('bad-params', `${name} cannot use these parameters. ${reasons.join('; ')}.`);
}

async function loadResponder(): Promise<LoginResponder> {
  return new (await import('./operations/logins/responder')).Responder();
}

function forThisSystem({ title, command }: JobLabel): JobLabel {
  return { title, command: command && process.platform === 'win32' ? forWindowsShells(command) : command };
}

/** A method's declaration and its handler, whose code loads at first use. */
export async function loadMethod(
  name: string,
): Promise<{ method: Method; handler(params: never): Promise<unknown> }> {
  const home = features.get(name.slice(0, name.indexOf('.')));
  const load = home?.handlers[name];
  const [methods, handler] = await Promise.all([home?.methods(), load?.()]);
  const method = methods?.[name];
  if (!method || !handler) {
    throw new LadingError('unknown-method', `There is no method "${name}". \`lading methods\` lists them.`);
  }
  return { method, handler };
}

export interface CallOptions {
  connection?: Connection;
  /** Ends a query. A job outlives its caller, and ends by `job.cancel`. */
  abandon?: AbortSignal;
  /** Given a job's id, before that job's first event. */
  onStart?(jobId: string): void;
  /** Told what a query is doing. A job says so in its events. */
  onPhase?(text: string): void;
}

/** The one door to the engine. */
export async function call(name: string, params: unknown, options: CallOptions = {}): Promise<unknown> {
  const { connection = UNATTENDED, abandon, onStart, onPhase } = options;
  const { method, handler } = await loadMethod(name);
  const parsed = parse(name, method, params);
  const handle = (): Promise<unknown> => handler(parsed as never);
  const handleWithLogins = (): Promise<unknown> => withLogins(loadResponder, handle);
  // With no window there is nothing to ask, and only a job's special remotes need to know what the user allowed.
  if (method.kind === 'query')
    return runQuery(
      connection,
      connection.interactive ? handleWithLogins : handle,
      abandon,
      onPhase && ((text) => onPhase(redact(text))),
    );
  const { dataset } = parsed as { dataset?: string };
  const heading = { id: randomUUID(), method: name, dataset, ...forThisSystem(method.label(parsed)) };
  onStart?.(heading.id);
  return runJob(heading, connection, handleWithLogins);
}

export async function allMethods(): Promise<Record<string, Method>> {
  return Object.assign({}, ...(await Promise.all([...features.values()].map(({ methods }) => methods()))));
}
