import type { SshHost } from '@shared/address';
import { hasCode, toProblem } from '@shared/errors';
import { ARCHIVE } from '@shared/ria';
import { commandLine, quote } from '@shared/shell';
import { task, throwIfCancelled } from '../../runtime/task';
import { readByScript } from '../../system/ssh';
import { locationsIn, OBJECT_FOLDERS, type ObjectStore } from './object-store';
import type { SeenFile, StoreLook } from './store-look';

const KEYS_A_SCRIPT = 5000;
const KEYS_A_STAT = 100;
const FILES_A_SCRIPT = 500;
const BYTES_A_SCRIPT = 2e9;

function inGroups<T>(items: T[], size: number): T[][] {
  return Array.from({ length: Math.ceil(items.length / size) }, (_, at) =>
    items.slice(at * size, (at + 1) * size),
  );
}

/** `stat` is GNU's, BusyBox's or BSD's. `look` is given the places of one key, and `flush` describes what it found. */
const FUNCTIONS = `export LC_ALL=C; set -f; nl='
'
if stat -c %i / >/dev/null 2>&1; then see() { stat -L -c 'file %i %d %s %Z %n' -- "$@"; }
else see() { stat -L -f 'file %i %d %z %c %N' -- "$@"; }; fi
found=
flush() { [ -z "$found" ] || (IFS=$nl; see $found); found=; }
look() {
  for f; do
    [ -f "$f" ] || continue
    [ -r "$f" ] || { echo "closed $1"; return; }
    [ ! -L "$f" ] || echo "link $f"
    found=$found$nl$f$nl\${f%/*}; return
  done
  for f; do
    while [ "\${f%/*}" != "$f" ]; do
      f=\${f%/*}
      if [ -d "$f" ] && [ ! -x "$f" ]; then echo "closed $1"; return; fi
    done
  done
}`;

function lookScript(store: ObjectStore, keys: string[]): string {
  return [
    FUNCTIONS,
    `store=${quote(store.path)}; near=$store`,
    'while [ ! -e "$near" ]; do near=$(dirname -- "$near"); done',
    'disk=$(see "$near"); echo "disk $(date +%s) $disk"',
    '[ -x "$near" ] || { echo state closed; exit; }',
    '[ "$near" = "$store" ] || { echo state no-folder; exit; }',
    'cd -- "$store"',
    '[ -n "$(ls -A)" ] || echo state empty',
    `[ ! -e ${ARCHIVE} ] || echo state archive`,
    `for objects in ${OBJECT_FOLDERS[store.kind].join(' ')} ''; do`,
    '  [ -n "$objects" ] || exit 0',
    '  for f in .git .git/annex annex "$objects"; do',
    '    if [ -d "$f" ] && [ ! -x "$f" ]; then echo state closed; exit; fi',
    '  done',
    '  if [ -d "$objects" ]; then cd "$objects"; echo "objects $(pwd)"; break; fi',
    'done',
    ...inGroups(keys, KEYS_A_STAT).flatMap((group) => [
      ...group.map((key) => commandLine('look', locationsIn(store, key))),
      'flush',
    ]),
  ].join('\n');
}

/** The answer of `lookScript`. Lines that it does not know are passed over. */
export function parseLook(text: string, store: ObjectStore, keys: string[], now = Date.now()): StoreLook {
  const lines = text.split('\n');
  const marked = (word: string): string[] =>
    lines.flatMap((line) => (line.startsWith(`${word} `) ? [line.slice(word.length + 1)] : []));
  const [, time, device] = /^(\d+) file \d+ (\d+) /.exec(marked('disk')[0] ?? '') ?? [];
  if (!time) return { state: 'no-shell' };
  const [states, closed, links] = [
    new Set(marked('state')),
    new Set(marked('closed')),
    new Set(marked('link')),
  ];
  const disk = `ssh ${store.host?.name}:${device}`;
  if (states.has('closed'))
    return { state: 'closed', reason: `The folder ${store.path} on ${store.host?.name} cannot be read.` };
  if (states.has('no-folder')) return { state: 'no-folder', disk };
  const [objects] = marked('objects');
  const described = new Map(
    marked('file').flatMap((line) => {
      const [, inode = '', size, changed, path] = /^(\d+) \d+ (\d+) (\d+) (.+)$/.exec(line) ?? [];
      // Whole seconds, by the server's clock: this is the latest moment that they can mean here.
      const seen = { inode, size: Number(size), changed: now + (Number(changed) + 1 - Number(time)) * 1000 };
      return path ? [[path, seen]] : [];
    }),
  );
  const files = new Map<string, SeenFile | 'unreadable'>();
  for (const key of keys) {
    const locations = locationsIn(store, key);
    const path = locations.find((one) => described.has(one)) ?? '';
    const seen = described.get(path);
    const folder = links.has(path) ? undefined : described.get(path.slice(0, path.lastIndexOf('/')));
    if (seen) files.set(key, { ...seen, path: `${objects}/${path}`, folder: () => folder?.inode ?? null });
    else if (closed.has(locations[0] ?? '')) files.set(key, 'unreadable');
  }
  return { state: 'open', disk, isEmpty: states.has('empty'), hasArchive: states.has('archive'), files };
}

function failedLook(error: unknown): StoreLook {
  throwIfCancelled();
  return hasCode(error, 'unreachable', 'connection-lost', 'host-key', 'host-key-changed')
    ? { state: 'closed', reason: toProblem(error).message }
    : { state: 'no-shell' };
}

/** Looks for objects in a store on an SSH host, with a few commands for thousands of them. */
export async function lookOverSsh(store: ObjectStore, keys: string[]): Promise<StoreLook> {
  let all: Extract<StoreLook, { state: 'open' }> | undefined;
  for (const group of keys.length > 0 ? inGroups(keys, KEYS_A_SCRIPT) : [[]]) {
    const look = await readByScript(store.host, lookScript(store, group)).then(
      ({ text }) => parseLook(text, store, group),
      failedLook,
    );
    if (look.state !== 'open') return look;
    all ??= look;
    for (const [key, file] of look.files) all.files.set(key, file);
  }
  return all ?? { state: 'no-shell' };
}

/** Content to be checksummed where it lies: one file, or its chunks in order. */
export interface ToChecksum {
  files: SeenFile[];
  algorithm: string;
}

/** A read that fails must not pass for a shorter file. */
const SUM = `sum() {
  if command -v "$1sum" >/dev/null; then "$1sum"; else openssl dgst "-$1" -r; fi
}
one() { at=$1; with=$2; echo "$at $(sum "$with" <"$3" 2>/dev/null || true)"; }
many() {
  at=$1; with=$2; shift 2
  echo "$at $({ { for f; do cat -- "$f" || { echo "$at unread" >&3; break; }; done; } | sum "$with" || true; } 2>/dev/null)"
} 3>&1`;

/** The checksum of each, in hexadecimal; `null` where the server could not read it, or has no program for it. */
export async function checksumOverSsh(host: SshHost, wanted: ToChecksum[]): Promise<(string | null)[]> {
  const sums: (string | null)[] = wanted.map(() => null);
  let [lines, bytes]: [string[], number] = [[], 0];
  for (const [index, { files, algorithm }] of wanted.entries()) {
    const paths = files.map(({ path }) => path);
    lines.push(commandLine(files.length > 1 ? 'many' : 'one', String(index), algorithm, paths));
    bytes += files.reduce((sum, { size }) => sum + size, 0);
    if (lines.length < FILES_A_SCRIPT && bytes < BYTES_A_SCRIPT && index < wanted.length - 1) continue;
    const { text } = await readByScript(host, [SUM, ...lines].join('\n'));
    for (const [, at, sum = ''] of text.matchAll(/^(\d+) ([0-9a-f]{32,})\b/gm)) sums[Number(at)] = sum;
    for (const [, at] of text.matchAll(/^(\d+) unread$/gm)) sums[Number(at)] = null;
    task().advance({ bytes });
    [lines, bytes] = [[], 0];
  }
  return sums;
}
