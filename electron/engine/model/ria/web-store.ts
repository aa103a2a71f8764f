import type { IncomingMessage } from 'node:http';
import { hasCode, LadingError } from '@shared/errors';
import { fillCredential, type Helpers, reportCredential } from '../../git/credential';
import type { Repository } from '../../git/repository';
import { retrying } from '../../runtime/retry';
import {
  basicAuthorization,
  discard,
  followRedirects,
  type RequestHeaders,
  request,
  shortText,
  shown,
} from '../../system/http';
import type { Network } from '../../system/http-route';
import { refusalOf } from '../../system/http-status';
import { userNetwork } from '../network/network';

const MOST_LOGINS = 5;

/** Reads a store or a repository over HTTP. A login comes from git's credential helpers, so it is the one that served the clone. */
export class WebStore {
  /** In the format of `git credential`. */
  private login?: Promise<string>;
  private accepted?: string;
  private readonly helpers: Helpers;

  /** `environment` is that of `git credential`; by default the engine's. `repository` has helpers of its own. */
  constructor(
    environment?: NodeJS.ProcessEnv,
    private readonly network: Network = userNetwork(environment),
    repository?: Repository,
  ) {
    this.helpers = { environment, repository };
  }

  private follow(first: URL, headers: RequestHeaders, login = ''): ReturnType<typeof followRedirects> {
    const field = (name: string): string | undefined => new RegExp(`^${name}=(.*)`, 'm').exec(login)?.[1];
    const authorization = basicAuthorization(field('username'), field('password'));
    const headersFor = ({ origin }: URL): RequestHeaders => ({
      ...headers,
      ...(login && origin === first.origin && { authorization }),
    });
    return followRedirects(first, (url) => request(this.network, url, headersFor(url)));
  }

  /** The server's answer, whatever its status, with a login where one is asked for. */
  async open(url: URL, headers: RequestHeaders): Promise<IncomingMessage> {
    const refused = new Set<string>();
    while (refused.size < MOST_LOGINS) {
      const used = this.login;
      const login = await used;
      if (login === '' || (login && refused.has(login))) break;
      const { response, url: last } = await this.follow(url, headers, login);
      if (response.statusCode !== 401) {
        const isNew = login && login !== this.accepted;
        this.accepted = login;
        if (isNew) await reportCredential('approve', login, this.helpers);
        return response;
      }
      discard(response);
      if (last.origin !== url.origin) break;
      if (login) refused.add(login);
      if (this.login !== used) continue;
      const forgotten = login ? reportCredential('reject', login, this.helpers) : Promise.resolve();
      this.login = forgotten.then(() => fillCredential(url.href, this.helpers));
    }
    throw new LadingError('login-needed', `${url.origin} needs a login.`);
  }

  /** `null` only if the server says that there is no such file. */
  readText(address: string): Promise<string | null> {
    const url = new URL(address);
    return retrying(async () => {
      const response = await this.open(url, {});
      if (response.statusCode === 200) return shortText(response, shown(url));
      const refusal = refusalOf(response, shown(url));
      if (hasCode(refusal, 'gone')) return null;
      throw refusal;
    });
  }
}
