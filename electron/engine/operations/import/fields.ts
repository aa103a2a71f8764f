import { posix } from 'node:path';
import { LadingError } from '@shared/errors';
import { baseName } from '@shared/paths';
import { isUnfitName } from '../../system/spelling';

// The values of one row: its URL, its file name and its key. An error's message completes "Line 7 …".

export const NAME_FIELDS = /^_(repindex|url_hostname|url\d+|url_(base|file)name(_(root|ext)(_py)?)?)$/;

const DIGEST_LENGTHS: Record<string, number> = {
  MD5: 32,
  SHA1: 40,
  SHA224: 56,
  SHA256: 64,
  SHA384: 96,
  SHA512: 128,
};
/** Each would change how git or DataLad treats the dataset. */
const RESERVED = /(^|\/)(\.gitmodules|\.gitattributes|\.noannex|\.datalad\/config)$/i;

const LONGEST_URL = 16_384;
const LONGEST_PATH = 4096;

export function refuseRow(why: string): never {
  throw new LadingError('bad-row', why);
}

export function checkedUrl(typed: string): string {
  const url = typed.trim();
  if (url.length > LONGEST_URL) refuseRow(`has a URL of more than ${LONGEST_URL} characters`);
  const scheme = /^([a-z][a-z\d+.-]+):\S/i.exec(url)?.[1];
  if (
    !scheme ||
    /\p{Cc}/u.test(url) ||
    (/^(https?|ftp|s3)$/i.test(scheme) && !/^\w+:\/\/[^\s/?#]+(?:[/?#]|$)/.test(url))
  )
    refuseRow(`has "${url.slice(0, 200)}" where a URL is needed`);
  if (/^[^/]*\/\/[^/?#]*:[^/?#]*@/.test(url))
    refuseRow('has a password in its URL, which everyone with the dataset could read');
  // git-annex's batch input ends a URL at the first space.
  return url.replace(/\s/g, encodeURIComponent);
}

/** The path that a name stands for, and the subdatasets that its `//` mark, outermost first. */
export function checkedName(name: string): { path: string; boundaries: string[] } {
  const refuse = (why: string): never =>
    refuseRow(`gives the file name "${name.slice(0, 200)}", which ${why}`);
  if (name.length > LONGEST_PATH) refuse(`is longer than ${LONGEST_PATH} characters`);
  if (/^(\/|[a-z]:[\\/])/i.test(name)) refuse('is not relative to the dataset');
  const pieces = name.split('//').map((piece) => piece.split('/').filter((part) => part !== '.'));
  const parts = pieces.flat();
  if (parts.includes('') || pieces.at(-1)?.length === 0 || name.endsWith('/.')) refuse('has an empty part');
  if (parts.includes('..')) refuse('has ".." in it');
  if (parts.some((part) => /^(\.git[. ]*|git~1)$/i.test(part))) refuse("is inside git's own folder");
  if (/[\0\r\n]/.test(name)) refuse('has a line break or a null character');
  if (parts.some((part) => Buffer.byteLength(part) > 255)) refuse('is too long');
  if (isUnfitName(parts.join('/'))) refuse('Windows does not allow');
  if (RESERVED.test(parts.join('/'))) refuse("is one of the dataset's settings files");
  const boundaries = pieces.slice(0, -1).map((_, at) =>
    pieces
      .slice(0, at + 1)
      .flat()
      .join('/'),
  );
  return { path: parts.join('/'), boundaries: [...new Set(boundaries)].filter(Boolean) };
}

/** As DataLad's `_ext` fields have it: every short ending, so `.tar.gz` for `a.tar.gz`. */
function longExtension(name: string): string {
  return /(\.[^.]{0,4})+$/.exec(name.slice(-255))?.[0] ?? '';
}

/** One of `NAME_FIELDS` that comes from the URL. `served` is the name that the server gives, where it was asked. */
export function urlField(field: string, url: string, served?: string): string {
  const [, host = '', path = ''] = /^[^:]+:\/\/([^/?#]*)([^?#]*)/.exec(url) ?? [];
  const parts = path.split('/').filter(Boolean);
  const [, kind, piece, python] = /^_url_(base|file)name(?:_(root|ext)(_py)?)?$/.exec(field) ?? [];
  const whole = kind
    ? ((kind === 'file' ? served : undefined) ?? parts.at(-1))
    : field === '_url_hostname'
      ? host
      : parts[Number(field.slice(4))];
  if (!whole) return refuseRow(`has a URL with no part for {${field}}`);
  const extension = python ? posix.extname(whole) : longExtension(whole);
  return piece === 'ext'
    ? extension
    : piece === 'root'
      ? whole.slice(0, whole.length - extension.length)
      : whole;
}

/** What git-annex's `E` backends append: at most two endings of up to four letters or digits. */
function keyExtension(path: string): string {
  const endings = baseName(path).replace(/^\.+/, '').split('.').slice(1);
  const short = endings.slice(endings.findLastIndex((ending) => Buffer.byteLength(ending) > 4) + 1);
  const kept = short.filter((ending) => /^[a-z\d\u0080-\uffff]*$/i.test(ending)).slice(-2);
  return kept.map((ending) => (ending ? `.${ending}` : '')).join('');
}

/** `et:` switches a backend to or from its variant with the file's extension. */
export function checkedKey(text: string, path: string): string {
  const [, toggle, backend = '', extended, size = '', digest = '', ending = ''] =
    /^(et:)?([A-Z][A-Z\d_]*?)(E)?(-s\d+)?--([^\s./]+)(\.[^\s/]*)?$/.exec(text) ?? [];
  if (!backend)
    refuseRow(`gives "${text.slice(0, 200)}", which is not a key such as MD5-s<bytes>--<checksum>`);
  const length = DIGEST_LENGTHS[backend];
  if (length && (!/^[\da-f]+$/i.test(digest) || digest.length !== length || (ending && !extended)))
    refuseRow(
      `has "${(digest + ending).slice(0, 200)}", but ${backend} checksums have ${length} hexadecimal digits`,
    );
  const rest = `${size.replace(/^-s0+(?=\d)/, '-s')}--${length ? digest.toLowerCase() : digest}`;
  if (!toggle) return `${backend}${extended ?? ''}${rest}${ending}`;
  return extended ? backend + rest : `${backend}E${rest}${keyExtension(path)}`;
}
