import type { Question } from '@shared/contract/job';
import { ask } from '../../runtime/prompts';
import { task, uncancellable } from '../../runtime/task';
import type { Exchanges, Secret, WantedLogin } from '../../system/engine-link';
import { run } from '../../system/spawn';
import type { Logins } from './logins';
import { marksServerQuestions, parseSshPrompt } from './ssh-prompts';

/** ssh's default. It asks no more after this many, so the last answer may have been wrong. */
const TRIES = 3;

let isRecent: Promise<boolean> | undefined;

function canTrustPrompts(): Promise<boolean> {
  isRecent ??= uncancellable(() => run('ssh', ['-V'], { logged: false })).then(
    ({ stderr }) => marksServerQuestions(stderr),
    () => false,
  );
  return isRecent;
}

/** Answers the ssh processes of one operation. ssh never says that a login was wrong: it just asks again. */
export class SshQuestions {
  private readonly given = new Map<string, { wanted: WantedLogin; secret: Secret; tries: number }>();
  private readonly decisions = new Map<string, boolean>();

  constructor(private readonly logins: Logins) {}

  async answer({ prompt, hint, pid }: Exchanges['ssh'][0]): Promise<string | null> {
    if (hint === 'none') {
      task().phase(prompt);
      return '';
    }
    const parsed = parseSshPrompt(prompt, hint);
    if (parsed.type === 'host-key') {
      return this.decide(`${parsed.host} ${parsed.key}`, {
        title: 'Trust this server?',
        message: `This is your first SSH connection to ${parsed.host}. Compare the fingerprint of its key with the one that its administrator gives. ssh remembers the key.`,
        verbatim: parsed.key,
        fields: [],
        confirm: 'Trust and connect',
      });
    }
    if (parsed.type === 'confirm')
      return this.decide(prompt, { title: 'SSH asks', message: prompt, fields: [], confirm: 'Yes' });
    if (parsed.type === 'login' && (await canTrustPrompts()))
      return this.login(parsed.wanted, `${pid} ${prompt}`);
    return this.askOnce(prompt, pid);
  }

  private async decide(topic: string, question: Question): Promise<string> {
    const agreed = this.decisions.get(topic) ?? (await ask(`ssh ${topic}`, question)) !== null;
    this.decisions.set(topic, agreed);
    return agreed ? 'yes' : 'no';
  }

  private async askOnce(prompt: string, pid: number): Promise<string | null> {
    if (this.decisions.get(prompt) === false) return null;
    const answer = await ask(`ssh ${pid}`, {
      title: 'SSH asks',
      message: prompt.trim(),
      fields: [{ name: 'answer', label: 'Answer', secret: true }],
      confirm: 'Send',
    });
    if (!answer) this.decisions.set(prompt, false);
    return answer?.values.answer ?? null;
  }

  private async login(wanted: WantedLogin, asker: string): Promise<string | null> {
    const before = this.given.get(asker);
    this.given.delete(asker);
    if (before) this.logins.refuse(wanted, before.secret);
    const login = await this.logins.get(wanted);
    if (login) this.given.set(asker, { wanted, secret: login.secret, tries: (before?.tries ?? 0) + 1 });
    return login?.secret.password ?? null;
  }

  async close(succeeded: boolean): Promise<void> {
    for (const { wanted, secret, tries } of this.given.values())
      if (succeeded || (tries < TRIES && !task().signal.aborted)) await this.logins.accept(wanted, secret);
  }
}
