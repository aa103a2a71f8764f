import { connect } from 'node:net';
import { text } from 'node:stream/consumers';
import type { LoginKind } from '@shared/contract/login';

// How a program that git, git-annex or ssh started reaches the engine: one JSON request, one JSON answer.

/** The fields of a login, under DataLad's names: `user` and `password`, `token`, or `key_id` and `secret_id`. */
export type Secret = Record<string, string>;

export interface WantedLogin {
  kind: LoginKind;
  /** What the login is bound to: a server's origin, an SSH host, or a key file. */
  place: string;
  /** The credential's name in a provider file. */
  name?: string;
  /** Set where the address fixes the user. */
  user?: string;
  /** Where an account is to be had. */
  signUp?: string;
  /** The dataset's own provider file that asks for it. */
  askedBy?: string;
}

export interface GivenLogin {
  secret: Secret;
  /** Just typed, and not yet accepted by its server. */
  untried: boolean;
}

export interface Exchanges {
  login: [{ wanted: WantedLogin; refused?: Secret }, GivenLogin];
  accepted: [{ wanted: WantedLogin; secret: Secret }, true];
  /** May a secret of the user's environment go where a dataset's provider file sends it? */
  allow: [{ wanted: WantedLogin }, boolean];
  /** The desktop's proxy for a server; empty for none. */
  proxy: [{ origin: string }, string];
  git: [{ action: string; fields: Record<string, string> }, Secret];
  ssh: [{ prompt: string; hint?: string; pid: number }, string];
}

export type LinkRequest = { [K in keyof Exchanges]: { op: K } & Exchanges[K][0] }[keyof Exchanges];

/** `null` if the user declines, if there is no window to ask in, or if Lading did not start this program. */
export async function askEngine<K extends keyof Exchanges>(
  op: K,
  request: Exchanges[K][0],
): Promise<Exchanges[K][1] | null> {
  const { LADING_LINK: path, LADING_LINK_TOKEN: token, LADING_LINK_ATTEMPT: attempt } = process.env;
  if (!path) return null;
  try {
    const socket = connect(path);
    socket.write(`${JSON.stringify({ token, attempt, request: { op, ...request } })}\n`);
    return JSON.parse(await text(socket));
  } catch {
    return null;
  }
}
