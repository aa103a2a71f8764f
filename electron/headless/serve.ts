import { randomBytes } from 'node:crypto';
import { once } from 'node:events';
import { createReadStream } from 'node:fs';
import { createServer, type IncomingMessage, type Server, type ServerResponse } from 'node:http';
import type { AddressInfo } from 'node:net';
import { hostname } from 'node:os';
import { join } from 'node:path';
import { pipeline } from 'node:stream/promises';
import { parseArgs } from 'node:util';
import { hasCode, LadingError, toProblem } from '@shared/errors';
import { baseName } from '@shared/paths';
import { type WebSocket, WebSocketServer } from 'ws';
import { connect } from '../engine/connection';
import { contentFile } from '../engine/model/content-file';
import { openDataset } from '../engine/model/dataset';
import { absolutePath, distFolder } from '../engine/system/folders';
import { admit } from './admission';
import { pageFile, SAFE_HEADERS } from './page-files';

function refuse(response: ServerResponse, status: number, reason: string): void {
  if (response.headersSent) response.destroy();
  else
    response
      .writeHead(status, { ...SAFE_HEADERS, 'Content-Type': 'text/plain; charset=utf-8' })
      .end(`${reason}\n`);
}

/** A served window cannot start a program on the user's side, so "Open" downloads the file. */
async function download(query: URLSearchParams, response: ServerResponse): Promise<void> {
  const path = query.get('path') ?? '';
  const file = await contentFile(openDataset(query.get('dataset') ?? ''), path);
  const name = encodeURIComponent(baseName(path)).replace(
    /['()*]/g,
    (c) => `%${c.charCodeAt(0).toString(16)}`,
  );
  response.writeHead(200, {
    ...SAFE_HEADERS,
    'Content-Type': 'application/octet-stream',
    'Content-Disposition': `attachment; filename*=UTF-8''${name}`,
  });
  await pipeline(createReadStream(file), response);
}

async function answer(request: IncomingMessage, response: ServerResponse, token: string): Promise<void> {
  const admission = admit(request, token);
  if (admission.status !== 200) return refuse(response, admission.status, admission.reason);
  if (admission.route === 'download') return download(admission.query, response);
  const file = await pageFile(join(distFolder(), 'renderer'), admission.route || 'index.html');
  if (!file) return refuse(response, 404, 'Not found.');
  const body = admission.route
    ? file.body
    : file.body.toString().replace('<base href="./"', `<base href="/t/${token}/"`);
  response.writeHead(200, file.headers).end(body);
}

function joinWindow(socket: WebSocket): void {
  const connection = connect((message) => socket.send(JSON.stringify(message)));
  socket.on('message', (data) => {
    try {
      connection.receive(JSON.parse(String(data)));
    } catch {
      socket.close(1007);
    }
  });
  socket.on('error', () => socket.terminate());
  socket.on('close', connection.close);
}

async function listen(server: Server, port = '0'): Promise<void> {
  try {
    await once(server.listen(Number(port), '127.0.0.1'), 'listening');
  } catch (error) {
    const why = hasCode(error, 'EADDRINUSE') ? 'is in use' : 'cannot be used';
    throw new LadingError(
      'bad-params',
      `Port ${port} ${why}. Choose another from 1024 to 65535, or leave out --port to get a free one.`,
    );
  }
}

export async function serveCommand(args: string[], token = randomBytes(24).toString('hex')): Promise<number> {
  const { values, positionals } = parseArgs({
    args,
    options: { port: { type: 'string' } },
    allowPositionals: true,
  });
  const sockets = new WebSocketServer({ noServer: true });
  const server = createServer((request, response) => {
    answer(request, response, token).catch((error) => refuse(response, 404, toProblem(error).message));
  });
  server.on('upgrade', (request, socket, head) => {
    socket.on('error', () => socket.destroy());
    const admission = admit(request, token);
    if (admission.status === 200 && admission.route === 'engine')
      sockets.handleUpgrade(request, socket, head, joinWindow);
    else
      socket.end(
        `HTTP/1.1 ${admission.status === 200 ? 404 : admission.status} Refused\r\nConnection: close\r\n\r\n`,
      );
  });
  await listen(server, values.port);
  const { port } = server.address() as AddressInfo;
  const query = new URLSearchParams({
    token,
    ...(positionals[0] && { dataset: absolutePath(positionals[0]) }),
  });
  console.log(`http://127.0.0.1:${port}/?${query}`);
  console.error(
    `Open that URL in a browser. From another machine, first run: ssh -L ${port}:127.0.0.1:${port} ${hostname()}`,
  );
  return 0;
}
