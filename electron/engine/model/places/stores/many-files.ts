import { buffer } from 'node:stream/consumers';
import { quote } from '@shared/shell';
import { DEFINE_EXISTS } from '../../ria/exists';

// Scripts that handle many small files on a host with a few processes in all.

/** Prints a letter for each path, and then the sizes of those that exist. With `mostBytes`, their content follows. */
export function readManyScript(paths: string[], mostBytes?: number): string {
  return `${DEFINE_EXISTS}
set --
for f in ${paths.map(quote).join(' ')}; do
  if exists "$f"; then printf y; set -- "$@" "$f"; else printf n; fi
done; echo
[ $# = 0 ] || wc -c "$@"; echo
${mostBytes === undefined ? '' : `[ $# = 0 ] || cat "$@" | head -c ${mostBytes + 1}`}`;
}

export interface ManyFiles {
  /** `null` for a file that is absent. */
  sizes: (number | null)[];
  /** The files' content, joined. */
  content: Buffer;
}

/** The reply to `readManyScript` for `count` paths, whose size the script limits. `null` if it does not add up. */
export function parseMany(reply: Buffer, count: number, hasContent: boolean): ManyFiles | null {
  const end = reply.indexOf('\n\n');
  const [letters = '', ...lines] = reply.toString('latin1', 0, Math.max(end, 0)).split('\n');
  const found = letters.replaceAll('n', '').length;
  // `wc` adds a total to several files.
  if (
    !/^[yn]+$/.test(letters) ||
    letters.length !== count ||
    lines.length !== (found > 1 ? found + 1 : found)
  )
    return null;
  const counted = lines.slice(0, found).map((line) => Number(/^ *(\d{1,15}) /.exec(line)?.[1]));
  const total = counted.reduce((sum, size) => sum + size, 0);
  const content = reply.subarray(end + 2);
  if (Number.isNaN(total) || content.length !== (hasContent ? total : 0)) return null;
  return {
    sizes: [...letters].map((letter) => (letter === 'y' ? (counted.shift() ?? null) : null)),
    content,
  };
}

export interface PackedFile {
  path: string;
  content: Buffer;
}

/** Whether a path is plain ASCII that fits the oldest form of a tar header, which every `tar` reads alike. */
export const fitsTar = (path: string): boolean => /^[\w./-]{1,155}\/[\w.-]{1,100}$/.test(path);

export async function packMany(files: PackedFile[]): Promise<Buffer> {
  const archive = (await import('tar-stream')).default.pack();
  const packed = buffer(archive);
  for (const { path, content } of files) archive.entry({ name: path, mode: 0o666 }, content);
  archive.finalize();
  return packed;
}

/**
 * Unpacks `<work>.tar` beside itself, and gives each file its name below `target`. A hard link appears whole or not at
 * all, as a rename does, and one `cp` makes them all. Those that it could not make are moved one by one.
 * The bytes are counted first, since not every `tar` notices that a network disk has refused some.
 */
export function placeManyScript(work: string, target: string, files: PackedFile[], fileMode: string): string {
  const bytes = files.reduce((sum, { content }) => sum + content.length, 0);
  return `w=${quote(work)}; t=${quote(target)}; trap 'rm -rf "$w" "$w.tar"' EXIT
set -- ${files.map(({ path }) => quote(path)).join(' ')}
mkdir -p "$w" "$t"; (cd "$w" && tar -xmof - && { chmod ${fileMode} "$@" || true; } &&
  [ $(cat "$@" | wc -c) -eq ${bytes} ]) <"$w.tar" || exit 1
cp -Rl "$w"/* "$t/" 2>/dev/null || true
for f; do [ "$w/$f" -ef "$t/$f" ] || { mkdir -p "$t/\${f%/*}"; mv -f "$w/$f" "$t/$f"; }; done`;
}
