import { readConfig, setConfig } from '../git/config';
import { listRemoteRefs } from '../git/fetch';
import { remoteSettings } from '../git/remote-settings';
import type { Repository } from '../git/repository';
import { sshEnvironmentFor } from '../git/ssh-environment';
import { uncancellable } from '../runtime/task';
import type { AnnexRecord } from './records';

// git-annex sets `annex-ignore` on a git remote whenever it fails to learn its uuid, and then never asks again.
// It does so for a server that has no annex, but also when this machine is offline.

/** Of a remote's section: when it last answered that it has no annex. */
export const NO_ANNEX_SINCE = 'lading-no-annex';

const IGNORING = /^\s*Remote (\S+) (.+); setting annex-ignore$/;

/** Forges that never serve an annex. */
export function servesOnlyGit(url: string): boolean {
  return /^(?:\w+:\/\/)?(?:[^/@]*@)?(?:github\.com|gitlab\.com|bitbucket\.org)[:/]/i.test(url);
}

/** One remote that git-annex has given up, with its reason and the lines before and after that. */
export interface Ignored {
  name: string;
  reason: string;
  said: string;
}

/** Picks those out of git-annex's stderr, line by line. */
export class IgnoreWatch {
  readonly found: Ignored[] = [];
  private previous = '';

  see(line: string): void {
    const last = this.found.at(-1);
    if (last && IGNORING.test(this.previous)) last.said += `\n${line}`;
    const [, name, reason = ''] = IGNORING.exec(line) ?? [];
    // Where git-annex downloads with curl, that speaks first.
    if (name) this.found.push({ name, reason, said: this.previous.startsWith('curl:') ? this.previous : '' });
    this.previous = line;
  }

  /** With `--json-error-messages` the same lines are in the record of whichever item first needed the remotes. */
  seeRecord(line: string): void {
    if (!line.startsWith('{') || !line.includes('; setting annex-ignore')) return;
    for (const said of (JSON.parse(line) as AnnexRecord)['error-messages'] ?? []) this.see(said);
  }
}

/** Whether the remote was reached, and has no annex. */
export async function lacksAnnex(repository: Repository, { name, reason, said }: Ignored): Promise<boolean> {
  const url = (await readConfig(repository)).get(`remote.${name}.url`) ?? '';
  if (servesOnlyGit(url) || reason.includes('protocol not supported')) return true;
  // git-annex says this also of a server whose disk is not mounted.
  if (reason.includes('does not have git-annex installed'))
    return sshEnvironmentFor(url)
      .then((env) => listRemoteRefs(repository, name, env, { once: true }))
      .then(
        () => true,
        () => false,
      );
  // Without TLS, a page in place of the settings may be that of a hotel's Wi-Fi.
  const isPage = /git config exited|user error \(git \["config"/.test(said) && url.startsWith('https:');
  return isPage || /download failed: (Not Found|Gone)|returned error: (404|410)/.test(said);
}

export const noAnnexNow = (name: string): Record<string, string> =>
  remoteSettings(name, { [NO_ANNEX_SINCE]: new Date().toISOString() });

/** Takes back each `annex-ignore` that a failure has caused, and dates the others. */
export async function settleIgnored(repository: Repository, found: Ignored[]): Promise<void> {
  for (const ignored of found) {
    const lifted = remoteSettings(ignored.name, { 'annex-ignore': null, 'annex-ignore-auto': null });
    const isRight = await lacksAnnex(repository, ignored).catch(() => false);
    await uncancellable(() => setConfig(repository, isRight ? noAnnexNow(ignored.name) : lifted));
  }
}
