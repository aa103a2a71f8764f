import type { JobLabel, Method } from '@shared/contract/method';
import { LadingError } from '@shared/errors';
import { forWindowsShells } from '@shared/shell';
import { features } from './feature-list';
import { runJob } from './runtime/jobs';
import { isInteractive } from './runtime/prompts';
import { runQuery } from './runtime/task';
import { type LoginDesk, withLogins } from './system/login-link';

function parse(name: string, method: Method, params: unknown): unknown {
  const parsed = method.params.safeParse(params ?? {});
  if (parsed.success) return parsed.data;
  const reasons = parsed.error.issues.map(({ path, message }) =>
    path.length ? `${path.join('.')}: ${message}` : message,
  );
  throw new LadingError('bad-params', `${name} cannot use these parameters. ${reasons.join('; ')}.`);
}

async function openDesk(): Promise<LoginDesk> {
  return new (await import('./operations/logins/desk')).Desk();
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

/** The one door to the engine. `abandon` ends a query; a job outlives its caller and ends by `job.cancel`. */
export async function call(name: string, params: unknown, abandon?: AbortSignal): Promise<unknown> {
  const { method, handler } = await loadMethod(name);
  const parsed = parse(name, method, params);
  const handle = (): Promise<unknown> => handler(parsed as never);
  // With no window there is nothing to ask, and only a job's special remotes need to know what the user allowed.
  const work = method.label || isInteractive() ? () => withLogins(openDesk, handle) : handle;
  return method.label ? runJob(name, forThisSystem(method.label(parsed)), work) : runQuery(work, abandon);
}

export async function allMethods(): Promise<Record<string, Method>> {
  return Object.assign({}, ...(await Promise.all([...features.values()].map(({ methods }) => methods()))));
}
