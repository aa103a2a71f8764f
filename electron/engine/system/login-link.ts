import { AsyncLocalStorage } from 'node:async_hooks';
import { randomUUID } from 'node:crypto';
import { mkdtempSync, rmSync } from 'node:fs';
import { createServer, type Server, type Socket } from 'node:net';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { type Task, task, withTask } from '../runtime/task';
import type { askEngine, LinkRequest } from './engine-link';
import { scratchPrefix, sweepScratch } from './scratch-folders';
import { holdConnections } from './ssh-holding';

// The engine's end of the private socket over which its children ask for logins.

const REQUEST_LIMIT = 64 * 1024;
const SOCKET_PATH_LIMIT = 100;
const FOLDER = 'lading-link';

/** Answers the children of one operation. */
export interface LoginResponder {
  /** `attempt` names the process that asks, for `failed`. */
  answer(request: LinkRequest, attempt: string): Promise<unknown>;
  /** Tells of a failed attempt. It answers if a git login was refused, and repeats itself if no other is to be had. */
  failed(attempt: string): string | undefined;
  close(succeeded: boolean): Promise<void>;
}

interface Operation {
  token: string;
  task: Task;
  open(): Promise<LoginResponder>;
  responder?: Promise<LoginResponder>;
  ended: boolean;
}

const current = new AsyncLocalStorage<{ operation: Operation; attempt: string }>();
const operations = new Map<string, Operation>();
let listener: { server: Server; path: string; folder?: string; release?(): void } | undefined;
let attempts = 0;

async function respond(line: string, socket: Socket): Promise<unknown> {
  const { token, attempt, request } = JSON.parse(line);
  const operation = operations.get(token);
  if (!operation) return null;
  // A cancel ends the program that asks, and with it the connection and the dialog.
  const hungUp = new AbortController();
  socket.on('close', () => hungUp.abort());
  operation.responder ??= operation.open();
  const responder = await operation.responder;
  return withTask({ ...operation.task, signal: hungUp.signal }, () => responder.answer(request, attempt));
}

function serve(socket: Socket): void {
  let received = '';
  socket.unref().setEncoding('utf8');
  socket.on('error', () => {});
  socket.on('data', (chunk: string) => {
    const wasComplete = received.includes('\n');
    received += chunk;
    if (received.length > REQUEST_LIMIT) socket.destroy();
    else if (!wasComplete && received.includes('\n'))
      respond(received, socket).then(
        (answer) => socket.end(JSON.stringify(answer ?? null)),
        () => socket.end('null'),
      );
  });
}

let swept = false;

function socketFolder(): string {
  const name = scratchPrefix(FOLDER);
  const fits = Buffer.byteLength(join(tmpdir(), `${name}XXXXXX`, 's')) <= SOCKET_PATH_LIMIT;
  const parent = fits ? tmpdir() : '/tmp';
  if (!swept) sweepScratch(parent, FOLDER);
  swept = true;
  return mkdtempSync(join(parent, name));
}

function listen(): NonNullable<typeof listener> {
  const folder = process.platform === 'win32' ? undefined : socketFolder();
  const path = folder ? join(folder, 's') : `\\\\.\\pipe\\lading-${randomUUID()}`;
  const server = createServer(serve).on('error', () => {});
  return {
    server: server.listen(path).unref(),
    path,
    folder,
    release: folder ? holdConnections(path) : undefined,
  };
}

function stopListening(): void {
  listener?.server.close();
  listener?.release?.();
  if (listener?.folder) rmSync(listener.folder, { recursive: true, force: true });
  listener = undefined;
}

process.on('exit', stopListening);

/** The variables that lead a child to the running operation. The socket opens with the first child. */
export function linkEnvironment(): Record<string, string> | undefined {
  const { operation, attempt = '' } = current.getStore() ?? {};
  if (!operation || operation.ended) return undefined;
  try {
    listener ??= listen();
  } catch {
    // With no temporary folder, all that needs no login still works.
    return undefined;
  }
  operations.set(operation.token, operation);
  return { LADING_LINK: listener.path, LADING_LINK_TOKEN: operation.token, LADING_LINK_ATTEMPT: attempt };
}

/** Runs one operation, whose children may ask for logins until it ends. The responder opens with their first request. */
export async function withLogins<T>(open: Operation['open'], work: () => Promise<T>): Promise<T> {
  const operation: Operation = { token: randomUUID(), task: task(), open, ended: false };
  let succeeded = false;
  try {
    const result = await current.run({ operation, attempt: '' }, work);
    succeeded = !(result as { failures?: unknown[] } | undefined)?.failures?.length;
    return result;
  } finally {
    operation.ended = true;
    operations.delete(operation.token);
    if (operations.size === 0) stopListening();
    await (await operation.responder)?.close(succeeded);
  }
}

/** As `askEngine`, for code that runs in the engine itself. */
export const askOperation: typeof askEngine = async (op, request) => {
  const { operation, attempt = '' } = current.getStore() ?? {};
  if (!operation || operation.ended) return null;
  operation.responder ??= operation.open();
  const responder = await operation.responder;
  return ((await responder.answer({ op, ...request } as LinkRequest, attempt)) as never) ?? null;
};

/** git gives up at the first wrong password, so `runGit` is repeated for as long as the user offers another. */
export async function askingAgain<T extends { code: number }>(runGit: () => Promise<T>): Promise<T> {
  const operation = current.getStore()?.operation;
  if (!operation) return runGit();
  const refusals = new Set<string>();
  for (;;) {
    const attempt = String(++attempts);
    const outcome = current.run({ operation, attempt }, runGit);
    const failed = await outcome.then(
      ({ code }) => code !== 0,
      () => true,
    );
    const refusal = failed ? (await operation.responder)?.failed(attempt) : undefined;
    if (!refusal || refusals.has(refusal)) return outcome;
    refusals.add(refusal);
  }
}
