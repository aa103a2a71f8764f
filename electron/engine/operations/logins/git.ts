import type { Exchanges, Secret, WantedLogin } from '../../system/engine-link';
import type { Logins } from './logins';
import { secretDigest } from './vault';

/** git-annex looks for an annex at up to two addresses, and calls a login refused whenever it finds none. */
const DOUBTS_ALLOWED = 2;

interface Given {
  wanted: WantedLogin;
  secret: Secret;
  untried: boolean;
}

interface Attempt {
  /** Whether git got as far as Lading's helper. */
  asked?: boolean;
  refusal?: string;
  doubted: Given[];
}

/** git's credential protocol for one operation: `get`, then `store` if the server took the login and `erase` if not. */
export class GitQuestions {
  private readonly given = new Map<string, Given>();
  private readonly attempts = new Map<string, Attempt>();

  constructor(private readonly logins: Logins) {}

  async answer({ action, fields }: Exchanges['git'][0], attemptId: string): Promise<Secret | null> {
    const { protocol = '', host, username = '', password = '' } = fields;
    if (!/^https?$/.test(protocol) || !host) return null;
    const place = new URL(`${protocol}://${host}`).origin;
    const attempt = this.attempts.get(attemptId) ?? { doubted: [] };
    this.attempts.set(attemptId, attempt);
    if (action === 'get') {
      attempt.asked = true;
      const wanted: WantedLogin = { kind: 'password', place, user: username || undefined };
      const login = await this.logins.get(wanted);
      if (login) this.given.set(place + secretDigest(login.secret), { wanted, ...login });
      return login?.secret ?? null;
    }
    const digest = place + secretDigest({ user: username, password });
    const given = this.given.get(digest);
    if (action === 'store' && given) {
      attempt.doubted = [];
      await this.logins.accept(given.wanted, given.secret);
    } else if (action === 'erase') {
      // The user may type one wrong password twice and is asked again; another helper that repeats itself is not.
      attempt.refusal = attempt.asked ? attemptId : digest;
      if (given) attempt.doubted.push(given);
      // A transfer is no attempt: it is not repeated, so it must be able to ask again at once.
      if (given?.untried || attemptId === '' || attempt.doubted.length > DOUBTS_ALLOWED)
        this.refuseDoubted(attempt);
    }
    return null;
  }

  private refuseDoubted({ doubted }: Attempt): void {
    for (const { wanted, secret } of doubted.splice(0)) this.logins.refuse(wanted, secret);
  }

  /** A login that has worked before counts as refused only now that its command has failed. */
  failed(attemptId: string): string | undefined {
    const attempt = this.attempts.get(attemptId);
    if (attempt) this.refuseDoubted(attempt);
    return attempt?.refusal;
  }
}
