import { homedir } from 'node:os';
import { dirname, join, resolve } from 'node:path';
import { fileURLToPath } from 'node:url';

function userFolder(xdg: string, linux: string, mac: string, windows: string): string {
  const base =
    process.env[xdg] ||
    (process.platform === 'win32' && process.env[windows]) ||
    join(homedir(), process.platform === 'darwin' ? mac : linux);
  return join(base, 'lading');
}

/** Lading's own files: settings, logins, batches. */
export function settingsFolder(): string {
  return (
    process.env.LADING_SETTINGS ||
    userFolder('XDG_CONFIG_HOME', '.config', 'Library/Application Support', 'APPDATA')
  );
}

/** Whatever can be made again. */
export function cacheFolder(): string {
  return userFolder('XDG_CACHE_HOME', '.cache', 'Library/Caches', 'LOCALAPPDATA');
}

/** The histories of sources that were looked into, and not cloned. */
export function sourceCacheFolder(): string {
  return join(cacheFolder(), 'sources');
}

/** The build: `engine/`, `programs/` and `renderer/`. Every bundle lies one level below it. */
export function distFolder(): string {
  return process.env.LADING_DIST ?? dirname(dirname(fileURLToPath(import.meta.url)));
}

/** An absolute path from one that a user typed. */
export function absolutePath(typed: string): string {
  return resolve(typed.replace(/^~(?=$|[\\/])/, () => homedir()));
}
