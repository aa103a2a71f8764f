import type { LinkRequest, WantedLogin } from '../../system/engine-link';
import type { LoginResponder } from '../../system/login-link';
import { systemProxy } from '../../system/system-proxy';
import { GitQuestions } from './git';
import { Logins } from './logins';
import { askPermission } from './permissions';
import { SshQuestions } from './ssh';
import { loginId } from './vault';

/** Answers what git, ssh and the special remotes of one operation ask. */
export class Responder implements LoginResponder {
  private readonly logins = new Logins();
  private readonly ssh = new SshQuestions(this.logins);
  private readonly notAllowed = new Set<string>();
  private readonly git = new GitQuestions(this.logins);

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
      case 'proxy':
        return systemProxy(request.origin);
      case 'git':
        return this.git.answer(request, attempt);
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

  failed(attempt: string): string | undefined {
    return this.git.failed(attempt);
  }

  async close(succeeded: boolean): Promise<void> {
    await this.ssh.close(succeeded);
    this.logins.close();
  }
}
