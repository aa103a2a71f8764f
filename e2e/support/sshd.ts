import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { appendFileSync, existsSync, mkdirSync, readFileSync, writeFileSync } from 'node:fs';
import { type AddressInfo, createServer, type Socket } from 'node:net';
import { userInfo } from 'node:os';
import { delimiter, join } from 'node:path';
import { home, scratch } from './sandbox';
import { exec } from './tools';

const client = join(home, '.ssh');
const clientConfig = join(client, 'config');
const serverPath = process.env.PATH;
let servers = 0;

/** ssh finds its settings by the password file and not by $HOME, so a wrapper names the sandbox's. */
function wrapSsh() {
  const folder = join(client, 'bin');
  if (existsSync(folder)) return;
  mkdirSync(folder, { recursive: true, mode: 0o700 });
  writeFileSync(join(folder, 'ssh'), `#!/bin/sh\nexec /usr/bin/ssh -F '${clientConfig}' "$@"\n`, {
    mode: 0o755,
  });
  for (const name of ['PATH', 'ORACLE_PATH']) process.env[name] = folder + delimiter + process.env[name];
}

/**
 * OpenSSH's sshd on a free loopback port, one `sshd -i` for each connection. It logs in as the present user.
 * Start it before a window, so that the window inherits the PATH.
 * `passphrase` locks the client's key, `knownHost: false` leaves the server's key unknown, and
 * `authorised: false` makes the server refuse the login. `prefix` is a command that runs each session's.
 */
export async function startSshd({ passphrase = '', knownHost = true, authorised = true, prefix = [] } = {}) {
  wrapSsh();
  const folder = scratch();
  const at = (name) => join(folder, name);
  const host = `server${++servers}`;
  for (const [name, phrase] of [
    ['host-key', ''],
    ['key', passphrase],
  ]) {
    await exec(folder, 'ssh-keygen', ['-q', '-t', 'ed25519', '-a', '1', '-N', phrase, '-f', at(name)]);
  }
  writeFileSync(at('authorized_keys'), authorised ? readFileSync(at('key.pub')) : '');
  const forced = prefix.length > 0 ? `ForceCommand ${prefix.join(' ')} sh -c "$SSH_ORIGINAL_COMMAND"\n` : '';
  writeFileSync(
    at('sshd_config'),
    `HostKey ${at('host-key')}\nAuthorizedKeysFile ${at('authorized_keys')}\nStrictModes no\nUsePAM no
PasswordAuthentication no\nKbdInteractiveAuthentication no\nPermitUserRC no\nPrintMotd no\nPrintLastLog no
KexAlgorithms curve25519-sha256\nSetEnv "HOME=${home}" "PATH=${serverPath}" LANG=C.UTF-8
Subsystem sftp internal-sftp\n${forced}`,
  );
  if (process.getuid?.() === 0) mkdirSync('/run/sshd', { recursive: true });

  const sockets = new Set<Socket>();
  const exits = [];
  let connections = 0;
  let allowance = Number.POSITIVE_INFINITY;
  const dropConnections = () => {
    for (const socket of sockets) socket.destroy();
  };
  let bytes = 0;
  let onPast = dropConnections;
  const count = (chunk) => {
    bytes += chunk.length;
    allowance -= chunk.length;
    if (allowance > 0) return;
    allowance = Number.POSITIVE_INFINITY;
    onPast();
  };
  const listener = createServer({ noDelay: true }, (socket) => {
    connections++;
    sockets.add(socket);
    const sshd = spawn('/usr/sbin/sshd', ['-i', '-f', at('sshd_config'), '-E', at('log')], {
      stdio: ['pipe', 'pipe', 'ignore'],
    });
    exits.push(once(sshd, 'exit'));
    socket.on('data', count).pipe(sshd.stdin);
    sshd.stdout.on('data', count).pipe(socket);
    for (const stream of [socket, sshd.stdin]) stream.on('error', () => {});
    socket.on('close', () => {
      sockets.delete(socket);
      sshd.stdin.destroy();
      sshd.stdout.destroy();
    });
  });
  await once(listener.listen(0, '127.0.0.1'), 'listening');
  const { port } = listener.address() as AddressInfo;

  const knownHosts = at('known_hosts');
  writeFileSync(knownHosts, knownHost ? `[127.0.0.1]:${port} ${readFileSync(at('host-key.pub'))}` : '');
  appendFileSync(
    clientConfig,
    `Host ${host}\nHostName 127.0.0.1\nPort ${port}\nUser ${userInfo().username}\nIdentityFile ${at('key')}
IdentitiesOnly yes\nIdentityAgent none\nUserKnownHostsFile ${knownHosts}\nGlobalKnownHostsFile /dev/null\n`,
  );
  return {
    /** A name in the client's settings, so `${host}:/path` works as well as `url(path)`. */
    host,
    port,
    knownHosts,
    keyFile: at('key'),
    url: (path) => `ssh://${host}${path}`,
    /** How many connections were opened so far. */
    connections: () => connections,
    dropConnections,
    /** Drops every connection once, after this many more bytes in either direction. */
    cutAfter(more) {
      [allowance, onPast] = [more, dropConnections];
    },
    /** Calls `act` once instead. */
    whenPast(more, act) {
      [allowance, onPast] = [more, act];
    },
    /** How many bytes have passed so far, in both directions. */
    bytes: () => bytes,
    /** Shared connections end with it. */
    async stop() {
      listener.close();
      dropConnections();
      await Promise.all(exits);
    },
  };
}
