import { LadingError } from './errors';

// Paths inside a dataset use `/` on every system, and '' is the dataset's root.

export function joinPath(...parts: string[]): string {
  return parts.filter(Boolean).join('/');
}

export function parentPath(path: string): string {
  return path.slice(0, Math.max(0, path.lastIndexOf('/')));
}

export function baseName(path: string): string {
  return path.slice(path.lastIndexOf('/') + 1);
}

/** The last part of a file system path or URL, on any system. */
export function lastName(location: string): string {
  return location.split(/[\\/]/).filter(Boolean).at(-1) ?? location;
}

/** Whether `path` is `folder` or lies below it. */
export function isWithin(path: string, folder: string): boolean {
  return (
    folder === '' ||
    (path.startsWith(folder) && (path.length === folder.length || path[folder.length] === '/'))
  );
}

/** `path` as seen from `folder`, which must hold it. */
export function relativeTo(path: string, folder: string): string {
  return folder === '' ? path : path.slice(folder.length + 1);
}

/** Normalises a path given by a user or a dataset, and refuses one that leaves the dataset or enters `.git`. */
export function cleanPath(path: string): string {
  const refuse = (why: string): never => {
    throw new LadingError('bad-path', `The path "${path}" ${why}.`);
  };
  if (path.startsWith('/')) refuse('must be relative to the dataset');
  if (path.includes('\0')) refuse('holds a null character');
  const parts: string[] = [];
  for (const part of path.split('/')) {
    if (part.toLowerCase() === '.git') refuse("is inside git's own folder");
    if (part === '..') parts.pop() ?? refuse('leads out of the dataset');
    else if (part !== '' && part !== '.') parts.push(part);
  }
  return parts.join('/');
}

/** Whether `path` is one of `paths` or lies below one. */
export function covers(paths: ReadonlySet<string>, path: string): boolean {
  return paths.has(path) || (path !== '' && covers(paths, parentPath(path)));
}

/** These paths, and every folder above one but the root. */
export function withFolders(paths: Iterable<string>): Set<string> {
  const all = new Set<string>();
  for (let path of paths) for (; path !== '' && !all.has(path); path = parentPath(path)) all.add(path);
  return all;
}

/** The path in the dataset that a link in the file `from` means; `null` if it has a scheme or leads out. */
export function linkedPath(url: string, from: string): string | null {
  if (/^([a-z][\w+.-]*:|\/\/|#|$)/i.test(url)) return null;
  try {
    const target = decodeURIComponent(url.replace(/[?#].*/s, ''));
    return cleanPath(target.startsWith('/') ? target.slice(1) : joinPath(parentPath(from), target));
  } catch {
    return null;
  }
}
