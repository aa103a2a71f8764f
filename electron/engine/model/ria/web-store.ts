import type { IncomingMessage } from 'node:http';
import { hasCode, LadingError } from '@shared/errors';
import { task } from '../../runtime/task';
import { responseTo } from '../../system/http';
import { run } from '../../system/spawn';

const SILENCE_MS = 120_000;
const MOST_REDIRECTS = 10;
const MOST_LOGINS = 5;
const LONGEST_TEXT = 64 * 1024;

/** Not `fetch`, which would unpack a `.gz` object that its server labels as gzip-encoded. */
async function send(method: string, url: URL, headers: Record<string, string>): Promise<IncomingMessage> {
  const { request } = await (url.protocol === 'https:' ? import('node:https') : import('node:http'));
  const options = { method, headers, timeout: SILENCE_MS, signal: task().signal };
  return responseTo(() => {
    const sent = request(url, options).end();
    return sent.on('timeout', () =>
      sent.destroy(new LadingError('connection-lost', `${url.host} stopped answering.`)),
    );
  }).catch((error) => {
    throw WebStore.explain(error, url.host);
  });
}

/** Reads a store over HTTP. A login comes from git's credential helpers, so it is the one that served the clone. */
export class WebStore {
  /** In the format of `git credential`. */
  private login?: Promise<string>;
  private accepted?: string;

  /** `environment` is that of `git credential`; by default the engine's. */
  constructor(private readonly environment?: NodeJS.ProcessEnv) {}

  static explain(error: unknown, host = 'The server'): unknown {
    const { code = '', message } = error as { code?: string; message: string };
    if (hasCode(error, 'ECONNRESET', 'EPIPE', 'ERR_STREAM_PREMATURE_CLOSE'))
      return new LadingError('connection-lost', 'The connection was lost.');
    if (/CERT|SELF_SIGNED|UNABLE_TO_VERIFY/.test(code))
      return new LadingError('bad-certificate', `The certificate of ${host} is not trusted: ${message}.`);
    const unreachable = /^E(CONNREFUSED|NOTFOUND|AI_AGAIN|TIMEDOUT|HOSTUNREACH|NETUNREACH)$/.test(code);
    return unreachable ? new LadingError('unreachable', `${host} cannot be reached.`) : error;
  }

  private async credential(action: string, input: string): Promise<string> {
    const options = {
      input,
      logged: false,
      needsTrust: false,
      okCodes: 'any' as const,
      wholeEnv: this.environment,
      cwd: '/',
    };
    return (await run('git', ['credential', action], options)).text;
  }

  private async follow(
    method: string,
    first: URL,
    offset: number,
    login = '',
  ): Promise<[IncomingMessage, URL]> {
    const field = (name: string): string => new RegExp(`^${name}=(.*)`, 'm').exec(login)?.[1] ?? '';
    const authorization = `Basic ${Buffer.from(`${field('username')}:${field('password')}`).toString('base64')}`;
    let url = first;
    for (let hops = 0; hops <= MOST_REDIRECTS; hops++) {
      const response = await send(method, url, {
        ...(offset > 0 && { range: `bytes=${offset}-` }),
        ...(login && url.origin === first.origin && { authorization }),
      });
      const { location } = response.headers;
      if (!location || Math.floor((response.statusCode ?? 0) / 100) !== 3) return [response, url];
      response.resume();
      url = new URL(location, url);
    }
    throw new LadingError('store-failed', `${first.host} redirects without end.`);
  }

  private async logIn(method: string, url: URL, offset: number): Promise<IncomingMessage> {
    const refused = new Set<string>();
    while (refused.size < MOST_LOGINS) {
      const used = this.login;
      const login = await used;
      if (login === '' || (login && refused.has(login))) break;
      const [response, last] = await this.follow(method, url, offset, login);
      if (response.statusCode !== 401) {
        if (login && login !== this.accepted) await this.credential('approve', login);
        this.accepted = login;
        return response;
      }
      response.resume();
      if (last.origin !== url.origin) break;
      if (login) refused.add(login);
      if (this.login !== used) continue;
      const forgotten = login ? this.credential('reject', login) : Promise.resolve();
      this.login = forgotten.then(() => this.credential('fill', `url=${url.href}\n`));
    }
    throw new LadingError('login-needed', `${url.origin} needs a login.`);
  }

  /** `null` only if the server says that there is no such file. A status of 206 means that it starts at `offset`. */
  async request(method: 'GET' | 'HEAD', address: string, offset = 0): Promise<IncomingMessage | null> {
    const url = new URL(address);
    const response = await this.logIn(method, url, offset);
    const { statusCode: status, statusMessage } = response;
    if (status === 200 || status === 206) return response;
    response.resume();
    if (status === 404 || status === 410) return null;
    if (status === 416 && offset > 0) return this.request(method, address);
    const code = status === 403 ? 'permission-denied' : 'store-failed';
    throw new LadingError(code, `${url.host} answered ${status} ${statusMessage}.`);
  }

  async readText(address: string): Promise<string | null> {
    const response = await this.request('GET', address);
    if (!response) return null;
    let text = '';
    for await (const chunk of response.setEncoding('utf8')) {
      text += chunk;
      if (text.length > LONGEST_TEXT) break;
    }
    return text;
  }
}
