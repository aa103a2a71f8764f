import { createReadStream, statSync } from 'node:fs';
import { createServer } from 'node:http';
import { createServer as createSecureServer } from 'node:https';
import type { AddressInfo } from 'node:net';
import { join, normalize } from 'node:path';
import { pipeline } from 'node:stream/promises';
import { setTimeout as pause } from 'node:timers/promises';

/** Starts an HTTP server on a free loopback port. With `tls`, a key and a certificate, it speaks HTTPS. */
export async function listen(handle, { host = '127.0.0.1', tls = undefined } = {}) {
  const server = (tls ? createSecureServer(tls) : createServer()).on('request', (request, response) => {
    Promise.resolve()
      .then(() => handle(request, response))
      .catch(() => response.destroy());
  });
  await new Promise<void>((resolve) => server.listen(0, host, resolve));
  const { port } = server.address() as AddressInfo;
  return {
    port,
    server,
    url: `${tls ? 'https' : 'http'}://${host}:${port}`,
    stop() {
      server.closeAllConnections();
      return new Promise((resolve) => server.close(resolve));
    },
  };
}

/** Sets the status and headers for content of this size, and gives the part to send, if any. */
export function answerRange(request, response, size) {
  const [, from, to] = /^bytes=(\d+)-(\d*)$/.exec(request.headers.range ?? '') ?? [];
  const start = Number(from ?? 0);
  const end = Math.min(to ? Number(to) : size, size - 1);
  if (from && start >= size) {
    response.writeHead(416, { 'content-range': `bytes */${size}` }).end();
    return null;
  }
  response.writeHead(from ? 206 : 200, {
    'accept-ranges': 'bytes',
    'content-length': end - start + 1,
    ...(from && { 'content-range': `bytes ${start}-${end}/${size}` }),
  });
  if (request.method !== 'HEAD' && size > 0) return { start, end };
  response.end();
  return null;
}

export const basicLogin = ({ user, password }) =>
  `Basic ${Buffer.from(`${user}:${password}`).toString('base64')}`;

export interface FileServerOptions {
  host?: string;
  tls?: { key: string; cert: string };
  /** Demands this basic login. */
  login?: { user: string; password: string };
  bytesPerSecond?: number;
  /** Drops each connection after this many bytes of a file. */
  cutAfter?: number;
  /** Keeps each connection open, but silent, after this many bytes of a file. */
  stallAfter?: number;
  /** Drops a connection when it is used for a second request, as one that timed out unnoticed. */
  dropsKept?: boolean;
  /** Sees each request first, and returns true if it has answered it. */
  intercept?(request, response): boolean | undefined | Promise<boolean | undefined>;
}

async function sendFile(file, range, response, options: FileServerOptions) {
  const { bytesPerSecond, cutAfter, stallAfter } = options;
  const limit = cutAfter ?? stallAfter ?? Number.POSITIVE_INFINITY;
  if (!bytesPerSecond && limit > range.end - range.start)
    return pipeline(createReadStream(file, range), response);
  let sent = 0;
  const highWaterMark = bytesPerSecond ? Math.ceil(bytesPerSecond / 20) : 65536;
  for await (const chunk of createReadStream(file, { ...range, highWaterMark })) {
    if (response.destroyed) return;
    await new Promise((resolve) => response.write(chunk.subarray(0, limit - sent), resolve));
    sent += chunk.length;
    if (sent > limit) return cutAfter === undefined ? undefined : response.socket.end();
    if (bytesPerSecond) await pause(50);
  }
  response.end();
}

/** Serves a folder, with ranges and HEAD. `options` may be changed while it runs; `requests` lists what was asked. */
export async function serveFiles(folder, options: FileServerOptions = {}) {
  const requests: { method: string; path: string; headers: Record<string, unknown> }[] = [];
  const used = new WeakSet();
  const server = await listen(async (request, response) => {
    if (options.dropsKept && used.has(request.socket)) return request.socket.destroy();
    used.add(request.socket);
    const path = normalize(decodeURIComponent(request.url.split('?')[0]));
    requests.push({ method: request.method, path, headers: request.headers });
    if (await options.intercept?.(request, response)) return;
    const { login } = options;
    if (login && request.headers.authorization !== basicLogin(login))
      return response.writeHead(401, { 'www-authenticate': 'Basic realm="test"' }).end();
    if (request.method !== 'GET' && request.method !== 'HEAD') return response.writeHead(405).end();
    const file = join(folder, path);
    let size = -1;
    try {
      const stats = statSync(file);
      if (stats.isFile()) size = stats.size;
    } catch {}
    if (size < 0) return response.writeHead(404).end();
    const range = answerRange(request, response, size);
    if (range) await sendFile(file, range, response, options);
  }, options);
  return { ...server, options, requests };
}
