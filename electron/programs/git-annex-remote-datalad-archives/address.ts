import { LadingError } from '@shared/errors';

export const ARCHIVE_SCHEME = 'dl+archive:';

export interface Member {
  /** The key of the archive. */
  archive: string;
  path: string;
  size: number | null;
}

/** How archives and addresses are compared: `./a//b` is `a/b`. It names a member and is never a path on disk. */
export function memberName(path: string): string {
  return path
    .split('/')
    .filter((part) => part !== '' && part !== '.')
    .join('/');
}

/** `dl+archive:KEY#path=MEMBER&size=N`, or the older `dl+archive:KEY/MEMBER#size=N`. */
export function parseArchiveAddress(url: string): Member {
  const [, front = '', fragment] = /^dl\+archive:([^#]*)(?:#(.*))?$/s.exec(url) ?? [];
  const fields = new URLSearchParams(fragment);
  const [first = '', ...rest] = front.split('/');
  const archive = fields.has('path') ? front : first;
  const path = memberName(fields.get('path') ?? rest.join('/'));
  if (!/^[A-Z][A-Z0-9_]*-.*-/.test(archive) || path === '')
    throw new LadingError('bad-source', `${url} does not name an archive and a file in it.`);
  const size = fields.get('size') ?? '';
  return { archive, path, size: /^\d+$/.test(size) ? Number(size) : null };
}
