import { LadingError } from '@shared/errors';
import type { askEngine, GivenLogin, Secret, WantedLogin } from '../../../system/engine-link';

/** Where logins come from. */
export interface LoginSources {
  environment: NodeJS.ProcessEnv;
  setting(key: string): string | undefined;
  ask: typeof askEngine;
}

function fieldsOf({ kind }: WantedLogin): string[] {
  return kind === 's3' ? ['key_id', 'secret_id'] : kind === 'token' ? ['token'] : ['user', 'password'];
}

function variableOf(name: string, field: string): string {
  return `DATALAD_${name}_${field}`.replaceAll('-', '_');
}

/** One field of a credential, from the places that DataLad looks in, in its order. */
function configuredField(
  { environment, setting }: LoginSources,
  name: string,
  field: string,
): string | undefined {
  const key = `datalad.credential.${name}.${field.replaceAll('_', '-')}`;
  const asVariable = key.toUpperCase().replaceAll('-', '__').replaceAll('.', '_');
  return environment[asVariable] || setting(key) || environment[variableOf(name, field)] || undefined;
}

function configuredSecret(sources: LoginSources, wanted: WantedLogin): Secret | undefined {
  const { name } = wanted;
  if (!name) return undefined;
  const secret: Secret = {};
  for (const field of [...fieldsOf(wanted), 'session']) {
    const value = configuredField(sources, name, field);
    if (value) secret[field] = value;
    else if (field !== 'session') return undefined;
  }
  return secret;
}

/** One login, shared by all transfers of a session: first the environment's, then whatever the engine has. */
export class Credential {
  private login?: Promise<GivenLogin>;
  private offered?: GivenLogin;

  constructor(
    private readonly sources: LoginSources,
    private readonly wanted: WantedLogin,
  ) {}

  /** Once it has failed it keeps failing, so that a wrong password is not tried for each of a thousand files. */
  current(): Promise<GivenLogin> {
    this.login ??= this.first();
    return this.login;
  }

  refuse(login: GivenLogin): void {
    if (login !== this.offered) return;
    this.offered = undefined;
    this.login = this.ask(`${this.wanted.place} refused the login${this.forName()}.`, login.secret);
  }

  async accept(login: GivenLogin): Promise<void> {
    if (!login.untried) return;
    login.untried = false;
    await this.sources.ask('accepted', { wanted: this.wanted, secret: login.secret });
  }

  private forName(): string {
    return this.wanted.name ? ` for ${this.wanted.name}` : '';
  }

  private async first(): Promise<GivenLogin> {
    const { wanted } = this;
    const secret = configuredSecret(this.sources, wanted);
    if (!secret) return this.ask(`${wanted.place} needs a login${this.forName()}.`);
    if (wanted.askedBy && !(await this.sources.ask('allow', { wanted }))) {
      const allow = JSON.stringify({ name: wanted.name, place: wanted.place });
      throw new LadingError(
        'login-not-allowed',
        `The dataset's own file ${wanted.askedBy} asks to send your login ${wanted.name} to ${wanted.place}, and you have not allowed that. Allow it in the window, or call login.allow with ${allow}.`,
      );
    }
    this.offered = { secret, untried: false };
    return this.offered;
  }

  private async ask(why: string, refused?: Secret): Promise<GivenLogin> {
    const { wanted } = this;
    this.offered = (await this.sources.ask('login', { wanted, refused })) ?? undefined;
    if (this.offered) return this.offered;
    const { name } = wanted;
    const variables = name ? fieldsOf(wanted).map((field) => variableOf(name, field)) : [];
    const advice = name ? `, or set ${variables.join(' and ')}` : '';
    throw new LadingError('login-needed', `${why} Enter one when the window asks${advice}.`);
  }
}

export function unsupportedLogin(type: string, place: string): LadingError {
  return new LadingError(
    'unsupported-login',
    `${place} needs a login of the type ${type}, which Lading does not support.`,
  );
}
