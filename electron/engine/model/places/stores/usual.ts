import type { SshHost } from '@shared/address';
import type { Config } from '../../../git/config';
import { isPassing } from '../../../runtime/retry';
import type { Sibling } from '../../siblings/siblings';
import type { ContentPlace } from '../place';

const LIMITS = 'bwlimit(-download|-upload)?|stalldetection(-download|-upload)?';
const OF_REMOTE = new RegExp(`^annex-((start|stop|ignore)-command|gcrypt|proxied-by|checkuuid|${LIMITS})$`);
const OF_SSH = /^(annex-shell|annex-ssh-options|annex-rsync-(\w+-)?options)$/;

/** Whether a setting asks for something in a transfer that only git-annex does. Most have a form for all remotes too. */
export function hasUnusualSettings(config: Config, { settings }: Sibling, overSsh = false): boolean {
  const forAll = config.keys().flatMap((key) => (key.startsWith('annex.') ? key.replace('.', '-') : []));
  const isUnusual = (name: string): boolean => OF_REMOTE.test(name) || (overSsh && OF_SSH.test(name));
  return (
    [...Object.keys(settings), ...forAll].some(isUnusual) || (overSsh && !!process.env.GIT_ANNEX_USE_GIT_SSH)
  );
}

/** A chunk, or a name that could lead out of the store, is left to git-annex. */
export function isPlainKey(key: string): boolean {
  const isOdd = /[\p{Cc}\p{Cs}]/u.test(key) || (key.includes('\\') && process.platform === 'win32');
  return /^[A-Z][A-Z\d_]*(-[sm]\d+)*--/.test(key) && !isOdd;
}

/** Over SSH, many requests make one batch. */
export function limitsAt(host: SshHost | null): Pick<ContentPlace, 'serverOf' | 'mostAtOnce'> {
  return host
    ? { serverOf: () => `ssh ${host.name}:${host.port ?? ''}`, mostAtOnce: 512 }
    : { serverOf: () => 'disk', mostAtOnce: 16 };
}

/** Opens at the first use, and again after a passing fault. Any other failure is every request's answer. */
export function lazily<T>(open: () => Promise<T>): () => Promise<T> {
  let opening: Promise<T> | undefined;
  return () => {
    opening ??= open().catch((error) => {
      if (isPassing(error)) opening = undefined;
      throw error;
    });
    return opening;
  };
}
