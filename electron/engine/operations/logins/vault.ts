import { type Login, loginKind } from '@shared/contract/login';
import * as z from 'zod';
import { task } from '../../runtime/task';
import { digestOf } from '../../system/digest';
import type { Secret, WantedLogin } from '../../system/engine-link';
import { keyring } from '../../system/keyring';
import { storedFile } from '../../system/stored-file';

const wantedLogin = z.object({
  kind: loginKind,
  place: z.string(),
  name: z.string().optional(),
  user: z.string().optional(),
});

const file = storedFile(
  'logins.json',
  1,
  z.object({ logins: z.array(z.object({ wanted: wantedLogin, account: z.string(), sealed: z.string() })) }),
  { logins: [] },
);

/** Logins that their servers accepted: those of this session, and those read from the keyring. */
const inMemory = new Map<string, { wanted: WantedLogin; secret: Secret }>();

/** The place is part of the id, so no login is ever found for another host. */
export function loginId({ kind, place, name, user }: WantedLogin): string {
  return digestOf(JSON.stringify([kind, place, name ?? '', user ?? ''])).slice(0, 16);
}

export function secretDigest(secret: Secret): string {
  return digestOf(JSON.stringify(Object.entries(secret).sort()));
}

function accountOf({ user, key_id: keyId }: Secret): string {
  return user ?? (keyId ? `…${keyId.slice(-4)}` : '');
}

export function recall(id: string): Secret | undefined {
  return inMemory.get(id)?.secret;
}

/** Brings a stored login within reach of `recall`. A locked keyring or an unreadable file only means asking again. */
export async function unseal(id: string): Promise<void> {
  if (inMemory.has(id)) return;
  try {
    const entry = (await file.read()).logins.find(({ wanted }) => loginId(wanted) === id);
    const opened = entry && (await (await keyring())?.decrypt(entry.sealed));
    if (!entry || !opened) return;
    const { id: sealedFor, secret } = JSON.parse(opened);
    if (sealedFor === id && !inMemory.has(id)) inMemory.set(id, { wanted: entry.wanted, secret });
  } catch {
    // The error's own text could quote what was decrypted.
    task().log('A stored login could not be opened, so it is asked for again.');
  }
}

async function removeStored(id: string): Promise<void> {
  const isOther = ({ wanted }: { wanted: WantedLogin }): boolean => loginId(wanted) !== id;
  if (!(await file.read()).logins.every(isOther))
    await file.update(({ logins }) => ({ logins: logins.filter(isOther) }));
}

/** Keeps a login for this session and, with `remember` and a keyring, for later ones. */
export async function keep(asked: WantedLogin, secret: Secret, remember: boolean): Promise<void> {
  const wanted = wantedLogin.parse(asked);
  const id = loginId(wanted);
  inMemory.set(id, { wanted, secret });
  const sealed = remember && (await (await keyring())?.encrypt(JSON.stringify({ id, secret })));
  if (!sealed) return removeStored(id);
  await file.update(({ logins }) => ({
    logins: [
      ...logins.filter((old) => loginId(old.wanted) !== id),
      { wanted, account: accountOf(secret), sealed },
    ],
  }));
}

export async function forget(id: string): Promise<void> {
  await removeStored(id);
  inMemory.delete(id);
}

export async function knownLogins(): Promise<(Login & WantedLogin)[]> {
  const found = new Map<string, Login & WantedLogin>();
  for (const [id, { wanted, secret }] of inMemory)
    found.set(id, { ...wanted, id, account: accountOf(secret), kept: 'memory' });
  for (const { wanted, account } of (await file.read()).logins)
    found.set(loginId(wanted), { ...wanted, id: loginId(wanted), account, kept: 'keyring' });
  return [...found.values()].sort((a, b) => a.place.localeCompare(b.place));
}
