import { readFileSync } from 'node:fs';
import { request } from 'node:http';
import { connect, createServer, type Socket } from 'node:net';
import { join } from 'node:path';
import { listen } from './http';
import { scratch } from './sandbox';
import { exec } from './tools';

/** A name that only the tests' proxies can reach. */
export const HIDDEN_HOST = 'lab.invalid';

/** An authority of its own in `file`, and a server's key and certificate for `localhost` and `HIDDEN_HOST`. */
export async function makeCertificate() {
  const folder = scratch();
  const make = (name, ...more) =>
    exec(folder, 'openssl', [
      ...['req', '-x509', '-newkey', 'ec', '-pkeyopt', 'ec_paramgen_curve:P-256', '-nodes', '-days', '2'],
      ...['-keyout', `${name}.key`, '-out', `${name}.pem`, '-subj', `/CN=${name}`, ...more],
    ]);
  await make('authority');
  await make(
    'server',
    ...['-CA', 'authority.pem', '-CAkey', 'authority.key', '-addext', 'basicConstraints=CA:FALSE'],
    ...['-addext', `subjectAltName=DNS:localhost,DNS:${HIDDEN_HOST}`],
  );
  const read = (name) => readFileSync(join(folder, name), 'utf8');
  return {
    folder,
    file: join(folder, 'authority.pem'),
    tls: { key: read('server.key'), cert: read('server.pem') },
  };
}

function joinTo(port, client: Socket, greeting) {
  const server = connect(port, '127.0.0.1', () => {
    client.write(greeting);
    client.pipe(server).pipe(client);
  });
  for (const [one, other] of [
    [client, server],
    [server, client],
  ])
    one.on('error', () => {}).on('close', () => other.destroy());
}

/** An HTTP proxy that takes every request to the loopback server at `port`. With `options.status` it refuses them. */
export async function startProxy(port, options: { status?: number } = {}) {
  const asked: { url: string; login?: string }[] = [];
  const tunnels: Socket[] = [];
  const note = ({ url, headers }) => asked.push({ url, login: headers['proxy-authorization'] });
  const proxy = await listen((incoming, response) => {
    note(incoming);
    if (options.status) return response.writeHead(options.status).end();
    const { pathname, search } = new URL(incoming.url);
    const { method, headers } = incoming;
    request({ host: '127.0.0.1', port, method, headers, path: pathname + search }, (answer) =>
      answer.pipe(response.writeHead(answer.statusCode, answer.headers)),
    )
      .on('error', () => response.destroy())
      .end();
  });
  proxy.server.on('connect', (incoming, client: Socket) => {
    note(incoming);
    tunnels.push(client.on('error', () => {}));
    if (options.status) client.end(`HTTP/1.1 ${options.status} No\r\nContent-Length: 0\r\n\r\n`);
    else joinTo(port, client, 'HTTP/1.1 200 OK\r\n\r\n');
  });
  const stop = () => {
    for (const tunnel of tunnels) tunnel.destroy();
    return proxy.stop();
  };
  return { ...proxy, stop, asked, options };
}

/** The same for SOCKS 5, as `ssh -D` offers it. `asked` lists the names that it was given. */
export async function startSocksProxy(port) {
  const [asked, clients] = [[], []];
  const server = createServer((client) => {
    clients.push(client);
    client.once('data', () => {
      client.write(Buffer.from([5, 0]));
      client.once('data', (wish) => {
        asked.push(wish.toString('latin1', 5, 5 + wish[4]));
        joinTo(port, client, Buffer.from([5, 0, 0, 1, 0, 0, 0, 0, 0, 0]));
      });
    });
  });
  await new Promise<void>((resolve) => server.listen(0, '127.0.0.1', resolve));
  const stop = () => {
    for (const client of clients) client.destroy();
    server.close();
  };
  return { url: `socks5h://127.0.0.1:${(server.address() as { port: number }).port}`, asked, stop };
}
