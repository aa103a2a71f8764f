import { spawnSync } from 'node:child_process';
import { existsSync } from 'node:fs';

function findUtf8Locale(): string | null {
  if (process.platform === 'win32') return null;
  if (process.platform === 'darwin') return 'en_US.UTF-8';
  if (existsSync('/usr/lib/locale/C.utf8')) return 'C.UTF-8';
  const { stdout } = spawnSync('locale', ['-a'], { cwd: '/', encoding: 'utf8' });
  const installed = (stdout ?? '').split('\n').filter((name) => /\.utf-?8$/i.test(name));
  // musl has no `locale` program, and takes any name for UTF-8.
  return installed.find((name) => /^(C|en_US)\./.test(name)) ?? installed[0] ?? 'C.UTF-8';
}

let utf8Locale: string | null | undefined;

/**
 * Under any but an installed UTF-8 locale, git-annex garbles the names that it reports, and cannot read a file
 * with such a name to choose between git and the annex.
 */
export function toolLocale(): Record<string, string> {
  if (utf8Locale === undefined) utf8Locale = findUtf8Locale();
  return utf8Locale ? { LC_ALL: utf8Locale } : {};
}

/** Undoes `toolLocale`, for a script that goes on to start the user's own commands. An empty value counts as none. */
export function userLocale(): Record<string, string> {
  return { LC_ALL: process.env.LC_ALL ?? '' };
}
