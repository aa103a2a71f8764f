import { toProblem } from '@shared/errors';
import { ask } from '../../runtime/prompts';
import { task } from '../../runtime/task';
import type { GivenLogin, Secret, WantedLogin } from '../../system/engine-link';
import { keyring } from '../../system/keyring';
import { loginQuestion, secretFrom } from './questions';
import { keep, loginId, recall, secretDigest, unseal } from './vault';

/** Typed but not yet accepted. All jobs share these, so that a dialog is answered once. */
const untried = new Map<string, { secret: Secret; remember: boolean; users: Set<Logins> }>();

/** Typed and then refused, for as long as that operation lasts. Another job may be the one to open the next dialog. */
const mistyped = new Map<string, { secret: Secret; by: Logins }>();

function isUntried(id: string, secret: Secret): boolean {
  const entry = untried.get(id);
  return entry !== undefined && secretDigest(entry.secret) === secretDigest(secret);
}

/**
 * The logins of one operation. A refusal and a "Cancel" last as long as it does: a thousand files ask once,
 * and a stored login is not lost to a server's bad moment.
 */
export class Logins {
  private readonly refused = new Map<string, Secret[]>();
  private readonly declined = new Set<string>();

  async get(wanted: WantedLogin): Promise<GivenLogin | null> {
    const id = loginId(wanted);
    await unseal(id);
    const keeper = (await keyring()) ? 'keyring' : 'memory';
    // No await from here to `ask`: an answer that another job gets meanwhile must not be missed.
    const refused = this.refused.get(id) ?? [];
    const stored = recall(id);
    const isRefused = stored && refused.some((old) => secretDigest(old) === secretDigest(stored));
    const known = untried.get(id)?.secret ?? (isRefused ? undefined : stored);
    if (known) return this.give(id, known);
    if (this.declined.has(id)) return null;
    const earlier = refused.at(-1) ?? mistyped.get(id)?.secret;
    const question = loginQuestion(wanted, { keeper, refused: earlier !== undefined, earlier });
    const answer = await ask(`login ${id}`, question);
    if (!answer) {
      this.declined.add(id);
      return null;
    }
    const secret = secretFrom(wanted, answer);
    if (!isUntried(id, secret)) untried.set(id, { secret, remember: answer.checked, users: new Set() });
    return this.give(id, secret);
  }

  private give(id: string, secret: Secret): GivenLogin {
    untried.get(id)?.users.add(this);
    return { secret, untried: isUntried(id, secret) };
  }

  refuse(wanted: WantedLogin, secret: Secret): void {
    const id = loginId(wanted);
    if (isUntried(id, secret) && untried.delete(id)) mistyped.set(id, { secret, by: this });
    this.refused.set(id, [...(this.refused.get(id) ?? []), secret]);
  }

  async accept(wanted: WantedLogin, secret: Secret): Promise<void> {
    const id = loginId(wanted);
    if (!isUntried(id, secret)) return;
    const remember = untried.get(id)?.remember ?? false;
    untried.delete(id);
    mistyped.delete(id);
    this.refused.delete(id);
    await keep(wanted, secret, remember).catch((error) =>
      task().log(`The login is kept in memory only. ${toProblem(error).message}`),
    );
  }

  /** What no server has accepted by the end of the last operation that tried it is not kept. */
  close(): void {
    for (const [id, { users }] of untried) if (users.delete(this) && users.size === 0) untried.delete(id);
    for (const [id, { by }] of mistyped) if (by === this) mistyped.delete(id);
  }
}
