import { accessSync, type BigIntStats, constants, lstatSync, statSync } from 'node:fs';
import { hostname } from 'node:os';
import { dirname } from 'node:path';
import { setImmediate as breathe } from 'node:timers/promises';
import { ARCHIVE } from '@shared/ria';
import { isAbsence, namesNow, targetAt } from '../../system/files';
import { native } from '../../system/raw-bytes';
import { folderState } from '../siblings/folder-state';
import { locationsIn, OBJECT_FOLDERS, type ObjectStore } from './object-store';

const BREATHE_EVERY = 2000;

/** One file of a store, as the file system describes it. */
export interface SeenFile {
  /** Whole, on the store's machine. */
  path: string;
  size: number;
  /** When its bytes or its attributes last changed, by this machine's clock. */
  changed: number;
  inode: string;
  /** Only on this machine: across machines, the numbers of devices mean nothing. */
  device?: string;
  /** The inode of the folder that it really lies in; `null` where its own name is a link that was not followed. */
  folder(): string | null;
}

/** What a look into a store showed. `disk` names the file system of its folder, or of the nearest one above it. */
export type StoreLook =
  | {
      state: 'open';
      disk: string;
      isEmpty: boolean;
      hasArchive: boolean;
      files: Map<string, SeenFile | 'unreadable'>;
    }
  | { state: 'no-folder'; disk: string }
  | { state: 'closed'; reason: string }
  /** The server gives Lading no shell, as forges do not. */
  | { state: 'no-shell' };

const machine = hostname();

export const diskNamed = (device?: string): string => `${machine}:${device}`;

/** A folder that is missing or cannot be read is taken to lie on the disk of the nearest one above it that can. */
export function diskOf(folder: string): string {
  const isThere = folderState(folder) === 'present' || dirname(folder) === folder;
  return isThere ? diskNamed(String(statOf(folder)?.dev)) : diskOf(dirname(folder));
}

const statOf = (path: string): BigIntStats | undefined =>
  statSync(native(path), { bigint: true, throwIfNoEntry: false });

/** `undefined` only if nothing is there. */
export function seeFile(path: string): SeenFile | 'unreadable' | undefined {
  try {
    const found = statOf(path);
    if (!found?.isFile()) return undefined;
    accessSync(native(path), constants.R_OK);
    return {
      path,
      size: Number(found.size),
      changed: Number(found.ctimeMs),
      inode: String(found.ino),
      device: String(found.dev),
      folder: () => (lstatSync(native(path)).isSymbolicLink() ? null : String(statOf(dirname(path))?.ino)),
    };
  } catch (error) {
    return isAbsence(error) ? undefined : 'unreadable';
  }
}

async function lookInside(store: ObjectStore, keys: string[]): Promise<StoreLook> {
  const objects = OBJECT_FOLDERS[store.kind].map((folder) => `${store.path}/${folder}`).find(targetAt);
  const files = new Map<string, SeenFile | 'unreadable'>();
  // All objects of a store have the same kind of place, so the last one that was right is tried first.
  let likeliest = 0;
  for (const [index, key] of (objects ? keys : []).entries()) {
    const locations = locationsIn(store, key);
    for (const at of new Set([likeliest, ...locations.keys()])) {
      const file = seeFile(`${objects}/${locations[at]}`);
      if (!file) continue;
      files.set(key, file);
      likeliest = at;
      if (file !== 'unreadable') break;
    }
    if (index % BREATHE_EVERY === BREATHE_EVERY - 1) await breathe();
  }
  return {
    state: 'open',
    disk: diskOf(store.path),
    isEmpty: files.size === 0 && namesNow(store.path).length === 0,
    hasArchive: store.kind === 'ria' && targetAt(`${store.path}/${ARCHIVE}`) !== undefined,
    files,
  };
}

/** Looks for objects in a store on this machine. It starts no process. */
export async function lookIntoFolder(store: ObjectStore, keys: string[]): Promise<StoreLook> {
  const closed: StoreLook = { state: 'closed', reason: `The folder ${store.path} cannot be read.` };
  const state = folderState(store.path);
  if (state === 'missing') return { state: 'no-folder', disk: diskOf(store.path) };
  return state === 'unreadable' ? closed : lookInside(store, keys).catch(() => closed);
}
