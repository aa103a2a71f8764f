import type { Exchanges, LinkRequest, Secret, WantedLogin } from '../../remotes/engine-link';
import type { LoginDesk } from '../system/login-link';
import { Logins } from './logins';
import { askPermission } from './permissions';
import { SshQuestions } from './ssh';
import { loginId, secretDigest } from './vault';

/** Answers what git, ssh and the special remotes of one operation ask. */
export class Desk implements LoginDesk {
  private readonly logins = new Logins();
  private readonly ssh = new SshQuestions(this.logins);
  private readonly notAllowed = new Set<string>();
  private readonly givenToGit = new Map<string, WantedLogin>();
  private readonly refusals = new Map<string, string>();
  private readonly askedByGit = new Set<string>();

  async answer(request: LinkRequest, attempt: string): Promise<unknown> {
    switch (request.op) {
      case 'login':
        if (request.refused) this.logins.refuse(request.wanted, request.refused);
        return this.logins.get(request.wanted);
      case 'accepted':
        await this.logins.accept(request.wanted, request.secret);
        return true;
      case 'allow':
        return this.allow(request.wanted);
      case 'git':
        return this.git(request, attempt);
      case 'ssh':
        return this.ssh.answer(request);
    }
  }

  private async allow(wanted: WantedLogin): Promise<boolean> {
    const id = loginId(wanted);
    if (!this.notAllowed.has(id) && (await askPermission(wanted))) return true;
    this.notAllowed.add(id);
    return false;
  }

  /** git's credential protocol: `get`, then `store` if the server accepted the login and `erase` if not. */
  private async git({ action, fields }: Exchanges['git'][0], attempt: string): Promise<Secret | null> {
    const { protocol = '', host, username, password = '' } = fields;
    if (!/^https?$/.test(protocol) || !host) return null;
    const place = new URL(`${protocol}://${host}`).origin;
    if (action === 'get') {
      const wanted: WantedLogin = { kind: 'password', place, user: username || undefined };
      const secret = (await this.logins.get(wanted))?.secret;
      if (secret) this.givenToGit.set(place + secretDigest(secret), wanted);
      this.askedByGit.add(attempt);
      return secret ?? null;
    }
    const secret = { user: username ?? '', password };
    const digest = place + secretDigest(secret);
    const wanted = this.givenToGit.get(digest);
    if (action === 'store' && wanted) await this.logins.accept(wanted, secret);
    if (action === 'erase') {
      if (wanted) this.logins.refuse(wanted, secret);
      // The user may type one wrong password twice and is asked again; another helper that repeats itself is not.
      this.refusals.set(attempt, this.askedByGit.has(attempt) ? attempt : digest);
    }
    return null;
  }

  refusalIn(attempt: string): string | undefined {
    return this.refusals.get(attempt);
  }

  async close(succeeded: boolean): Promise<void> {
    await this.ssh.close(succeeded);
    this.logins.close();
  }
}
