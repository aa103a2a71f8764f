import type { WantedLogin } from '../../system/engine-link';

export type SshPrompt =
  | { type: 'host-key'; host: string; key: string }
  | { type: 'login'; wanted: WantedLogin }
  | { type: 'confirm' }
  /** A one-time code, a PIN or whatever else a server asks: never kept, never shared. */
  | { type: 'other' };

/** Only a server's own question can be longer. */
const LONGEST_OWN_PROMPT = 8192;

/**
 * What ssh is asking. Every pattern is anchored: a server's own questions begin with "(user@host)",
 * so it cannot pass one off as a request for a key's passphrase or for another host's password.
 */
export function parseSshPrompt(prompt: string, hint?: string): SshPrompt {
  if (prompt.length > LONGEST_OWN_PROMPT) return { type: 'other' };
  const host = /^The authenticity of host '([^\s']+)[ '][^\n]*can't be established/.exec(prompt)?.[1];
  const [, keyType, fingerprint] = /^(\S+) key fingerprint is:? (\S+?)\.?\r?$/m.exec(prompt) ?? [];
  if (host && fingerprint) return { type: 'host-key', host, key: `${keyType} ${fingerprint}` };
  const keyFile = /^Enter passphrase for key '([^\n]+)': ?$/.exec(prompt)?.[1];
  if (keyFile) return { type: 'login', wanted: { kind: 'passphrase', place: keyFile } };
  const [, user, place] =
    /^([^\s()]+)@([^\s@()]+)'s password: ?$/.exec(prompt) ??
    /^\(([^\s()]+)@([^\s@()]+)\) Password(?: for \S+)?: ?$/.exec(prompt) ??
    [];
  if (user && place) return { type: 'login', wanted: { kind: 'ssh-password', place, user } };
  return { type: hint === 'confirm' || /^[^(].*\(yes\/no[^)]*\)\? ?$/s.test(prompt) ? 'confirm' : 'other' };
}

/** Before OpenSSH 8.5, a server's questions carry no mark, so none may be answered from memory. */
export function marksServerQuestions(version: string): boolean {
  const [, major, minor] = /OpenSSH\w*?_(\d+)\.(\d+)/.exec(version) ?? [];
  return Number(major) * 100 + Number(minor) >= 805;
}
