import { isUtf8 } from 'node:buffer';
import { quote } from '@shared/shell';

// On Linux a file's name is any bytes. One that is no part of valid UTF-8 is carried as a lone surrogate, U+DC80 to
// U+DCFF, as Python does. Node would write such a string as U+FFFD, which names another file.

const RAW_RUN = /([\udc80-\udcff]+)/u;
const SURROGATE = 0xdc00;

export const hasRawBytes = (text: string): boolean => RAW_RUN.test(text);

/** How many bytes a character that starts with this one has. */
const lengthFor = (first: number): number => (first < 0xc0 ? 1 : first < 0xe0 ? 2 : first < 0xf0 ? 3 : 4);

/** Any bytes, in one pass. `encodeKeepingBytes` gives the same ones back. */
export function decodeKeepingBytes(bytes: Buffer, from = 0, to = bytes.length): string {
  const plain = bytes.toString('utf8', from, to);
  if (!plain.includes('\ufffd')) return plain;
  let text = '';
  let start = from;
  for (let at = from; at < to; ) {
    const first = bytes[at] ?? 0;
    const end = Math.min(to, at + lengthFor(first));
    if (first < 0x80 || isUtf8(bytes.subarray(at, end))) at = end;
    else {
      text += bytes.toString('utf8', start, at) + String.fromCharCode(SURROGATE + first);
      start = ++at;
    }
  }
  return text + bytes.toString('utf8', start, to);
}

/** Where a character starts that the next chunk of a stream may complete; otherwise the end. */
export function endOfWholeCharacters(bytes: Buffer): number {
  for (let at = bytes.length - 1; at >= bytes.length - 3 && (bytes[at] ?? 0) >= 0x80; at--)
    if (at + lengthFor(bytes[at] ?? 0) > bytes.length) return at;
  return bytes.length;
}

const bytesOfRun = (run: string): number[] => [...run].map((one) => one.charCodeAt(0) - SURROGATE);

export function encodeKeepingBytes(text: string): Buffer {
  return Buffer.concat(
    text.split(RAW_RUN).map((run, at) => (at % 2 ? Buffer.from(bytesOfRun(run)) : Buffer.from(run))),
  );
}

/** A path or a program's input in the form that Node passes on unchanged. */
export const native = (text: string): string | Buffer =>
  hasRawBytes(text) ? encodeKeepingBytes(text) : text;

/** Node can pass a program only arguments that are UTF-8, so a shell has to spell the others. */
export function nativeCommand(program: string, args: string[]): [program: string, args: string[]] {
  if (process.platform === 'win32' || !args.some(hasRawBytes)) return [program, args];
  const printed = (run: string): string =>
    `"$(printf '${bytesOfRun(run)
      .map((byte) => `\\${byte.toString(8)}`)
      .join('')}')"`;
  const spelt = (word: string): string =>
    word
      .split(RAW_RUN)
      .map((run, at) => (at % 2 ? printed(run) : quote(run)))
      .join('');
  return ['/bin/sh', ['-c', `exec ${[program, ...args].map(spelt).join(' ')}`]];
}
