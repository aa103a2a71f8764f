import type { IncomingMessage } from 'node:http';
import { LadingError } from '@shared/errors';
import { fillCredential, reportCredential } from '../../git/credential';
import {
  basicAuthorization,
  discard,
  followRedirects,
  type RequestHeaders,
  request,
  shortText,
} from '../../system/http';

type Method = 'GET' | 'HEAD';

const MOST_LOGINS = 5;

/** Reads a store over HTTP. A login comes from git's credential helpers, so it is the one that served the clone. */
export class WebStore {
  /** In the format of `git credential`. */
  private login?: Promise<string>;
  private accepted?: string;

  /** `environment` is that of `git credential`; by default the engine's. */
  constructor(private readonly environment?: NodeJS.ProcessEnv) {}

  private follow(method: Method, first: URL, range: string, login = ''): ReturnType<typeof followRedirects> {
    const field = (name: string): string | undefined => new RegExp(`^${name}=(.*)`, 'm').exec(login)?.[1];
    const authorization = basicAuthorization(field('username'), field('password'));
    const headersFor = ({ origin }: URL): RequestHeaders => ({
      ...(range && { range }),
      ...(login && origin === first.origin && { authorization }),
    });
    return followRedirects(first, (url) => request(url, headersFor(url), method));
  }

  private async logIn(method: Method, url: URL, range: string): Promise<IncomingMessage> {
    const refused = new Set<string>();
    while (refused.size < MOST_LOGINS) {
      const used = this.login;
      const login = await used;
      if (login === '' || (login && refused.has(login))) break;
      const { response, url: last } = await this.follow(method, url, range, login);
      if (response.statusCode !== 401) {
        if (login && login !== this.accepted) await reportCredential('approve', login, this.environment);
        this.accepted = login;
        return response;
      }
      discard(response);
      if (last.origin !== url.origin) break;
      if (login) refused.add(login);
      if (this.login !== used) continue;
      const forgotten = login ? reportCredential('reject', login, this.environment) : Promise.resolve();
      this.login = forgotten.then(() => fillCredential(url.href, this.environment));
    }
    throw new LadingError('login-needed', `${url.origin} needs a login.`);
  }

  /** `null` only if the server says that there is no such file. A status of 206 means that it starts at `offset`. */
  async request(method: Method, address: string, offset = 0, last?: number): Promise<IncomingMessage | null> {
    const url = new URL(address);
    const response = await this.logIn(
      method,
      url,
      offset > 0 || last !== undefined ? `bytes=${offset}-${last ?? ''}` : '',
    );
    const { statusCode: status, statusMessage } = response;
    if (status === 200 || status === 206) return response;
    discard(response);
    if (status === 404 || status === 410) return null;
    if (status === 416 && (offset > 0 || last !== undefined)) return this.request(method, address);
    const code = status === 403 ? 'permission-denied' : 'store-failed';
    throw new LadingError(code, `${url.host} answered ${status} ${statusMessage}.`);
  }

  async readText(address: string): Promise<string | null> {
    const response = await this.request('GET', address);
    return response && shortText(response);
  }
}
