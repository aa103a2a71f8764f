import { createHash } from 'node:crypto';
import { native } from '../system/raw-bytes';

const ESCAPED: Record<string, string> = { '&': '&a', '%': '&s', ':': '&c', '/': '%' };
const RAW: Record<string, string> = { '&a': '&', '&s': '%', '&c': ':', '%': '/' };
const MIXED_DIGITS = '0123456789zqjxkmvwgpfZQJXKMVWGPF';

/** A pointer is one short line. Larger blobs are not read to find out. */
export const POINTER_LIMIT = 1024;
/** No file system holds a longer link, but a commit can. */
const LINK_LIMIT = 4096;

/** The key as it is spelt in file names: objects, link targets, pointers and branch logs. */
export function escapeKey(key: string): string {
  return key.replace(/[&%:/]/g, (character) => ESCAPED[character] ?? character);
}

export function unescapeKey(name: string): string {
  if (!name.includes('&') && !name.includes('%')) return name;
  return name.replace(/&[asc]|%/g, (escaped) => RAW[escaped] ?? escaped);
}

/** `null` for a key that does not say, such as that of a URL added without a download. */
export function keySize(key: string): number | null {
  const size = /^[^-]+-s(\d+)-/.exec(key)?.[1];
  return size === undefined ? null : Number(size);
}

function digest(key: string): Buffer {
  const cut = key.indexOf('--');
  const whole = cut < 0 ? key : key.slice(0, cut).replace(/-[SC]\d+/g, '') + key.slice(cut);
  return createHash('md5').update(native(whole)).digest();
}

/** `e43/794`: used by the git-annex branch, bare repositories and file systems without symlinks. */
export function hashDirLower(key: string): string {
  const hex = digest(key).toString('hex', 0, 3);
  return `${hex.slice(0, 3)}/${hex.slice(3)}`;
}

/** `F4/53`: used by ordinary clones. */
export function hashDirMixed(key: string): string {
  const word = digest(key).readUInt32LE(0);
  const digit = (index: number): string => MIXED_DIGITS.charAt((word >>> (6 * index)) & 31);
  return `${digit(1)}${digit(0)}/${digit(3)}${digit(2)}`;
}

/** The key that a link target or a pointer file names; `null` for any other text. */
export function keyOfPointer(text: string): string | null {
  if (text.length > LINK_LIMIT) return null;
  const line =
    /^(?:\/annex\/objects\/|(?:[^\n]*\/\.git\/|(?:\.\.\/)*(?:[^\s/]+\/)*?)annex\/objects\/(?:[^/\n]+\/){2,3})([^/\r\n]+)\r?(?:\n|$)/.exec(
      text,
    );
  const name = line?.[1];
  if (!line || !name || !/^[A-Z][A-Z0-9_]*(?:-[smSC]\d+)*--/.test(name)) return null;
  // git-annex takes a file with more lines for a pointer only if each of them names the annex too.
  const more = text.slice(line[0].length);
  return more === '' || more.split('\n').every((rest) => rest === '' || rest.includes('/annex/'))
    ? unescapeKey(name)
    : null;
}
