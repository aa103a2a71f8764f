import { createReadStream } from 'node:fs';
import { LadingError } from '@shared/errors';
import { type Bytes, PIECE, piecesOf } from '../bytes';
import { countLineEnds } from './table';

export interface Encoding {
  encoding: string;
  encodingGuessed: boolean;
}

export const encodingNotes = ({ encoding, encodingGuessed }: Encoding): string[] =>
  encodingGuessed ? [`The file is not Unicode, and was read as ${encoding}.`] : [];

type Decoder = (bytes: Buffer | null) => string;

const MARKS: [mark: string, encoding: string][] = [
  ['efbbbf', 'utf-8'],
  ['fffe0000', 'utf-32le'],
  ['0000feff', 'utf-32be'],
  ['fffe', 'utf-16le'],
  ['feff', 'utf-16be'],
];

const NOT_TEXT: [mark: string, what: string][] = [
  ['504b0304', 'a workbook or a ZIP archive, not text. Save it as CSV'],
  ['d0cf11e0', 'an Excel workbook or another Office file, not text. Save it as CSV'],
  ['1f8b', 'compressed with gzip. Unpack it first'],
];

function markedEncoding(head: Buffer): string | undefined {
  const start = head.toString('hex', 0, 4);
  const marked = MARKS.find(([mark]) => start.startsWith(mark));
  if (marked) return marked[1];
  const sample = head.subarray(0, 4096);
  const zeros = (parity: number): number =>
    sample.filter((byte, at) => byte === 0 && at % 2 === parity).length;
  const [even, odd] = [zeros(0), zeros(1)];
  if (odd > sample.length / 8 && even < odd / 8) return 'utf-16le';
  return even > sample.length / 8 && odd < even / 8 ? 'utf-16be' : undefined;
}

/** A stray byte must not turn all the other accents of a UTF-8 file into nonsense. */
function isMostlyUtf8(bytes: Buffer): boolean {
  const wide = new TextDecoder().decode(bytes, { stream: true }).replace(/\p{ASCII}/gu, '');
  const broken = wide.split('\ufffd').length - 1;
  return broken === 0 || wide.length > 3 * broken;
}

async function guessCodePage(bytes: Buffer): Promise<string> {
  const latin = bytes.toString('latin1');
  const high = latin.match(/[\x80-\xff]/g)?.length ?? 0;
  const inRuns = latin.match(/[\x80-\xff]{3,}/g)?.join('').length ?? 0;
  // Lone accents are too little for statistics, and Western Windows is by far their likeliest source.
  if (inRuns * 3 < high) {
    if (/[a-z][\x87-\x89\x8d\x8f\x90\x9d]|[a-z][\x8a\x8e\x9f][a-z]/.test(latin)) return 'macintosh';
    return /[a-z][\x81\x82\x84][a-z]/i.test(latin) ? 'cp850' : 'windows-1252';
  }
  const [{ analyse }, iconv] = await Promise.all([import('chardet'), import('iconv-lite')]);
  const words = Buffer.from(latin.match(/[\x80-\xff][\x40-\xff]*/g)?.join(' ') ?? '', 'latin1');
  const best = analyse(words).find(
    ({ name }) => !/^(UTF|ASCII)/.test(name) && iconv.default.encodingExists(name),
  );
  return !best || best.name === 'ISO-8859-1' ? 'windows-1252' : best.name.toLowerCase();
}

/** The code page that a web page names. Its bytes are known not to be Unicode, whatever it says. */
async function declaredCodePage(head: Buffer): Promise<string | undefined> {
  const start = head.toString('latin1');
  const name =
    /^\s*</.test(start) && /<(?:meta|\?xml)\b[^<>]*\b(?:charset|encoding)=["']?([\w-]+)/i.exec(start)?.[1];
  // Browsers take these two for Western Windows.
  if (!name || /^(utf|ucs|(us-)?ascii|iso-8859-1$)/i.test(name)) return undefined;
  return (await import('iconv-lite')).default.encodingExists(name) ? name.toLowerCase() : undefined;
}

async function decoderFor(encoding: string): Promise<Decoder> {
  if (/^utf-?8$/i.test(encoding)) {
    const strict = new TextDecoder('utf-8', { fatal: true });
    return (bytes) => (bytes ? strict.decode(bytes, { stream: true }) : strict.decode());
  }
  const iconv = (await import('iconv-lite')).default;
  if (!iconv.encodingExists(encoding)) {
    throw new LadingError('bad-encoding', `"${encoding}" is not an encoding that Lading knows.`);
  }
  const decoder = iconv.getDecoder(encoding);
  return (bytes) => (bytes ? decoder.write(bytes) : (decoder.end() ?? ''));
}

/**
 * A file's text in pieces, with every line end as `\n`. `found` is filled in as the bytes tell: a file can be
 * plain ASCII for a long while before its first accent.
 */
export async function* decodeFile(
  file: string | Bytes,
  name: string,
  found: Encoding,
  chosen?: string,
): AsyncGenerator<string> {
  let decoder: Decoder | undefined;
  let first: Buffer | undefined;
  let afterReturn = false;
  let line = 1;
  const settle = async (encoding: string, encodingGuessed = false): Promise<Decoder> => {
    Object.assign(found, { encoding, encodingGuessed });
    return decoderFor(encoding);
  };
  const decode = (bytes: Buffer | null): string => {
    try {
      return decoder ? decoder(bytes) : (bytes?.toString('latin1') ?? '');
    } catch {
      const before =
        bytes
          ?.toString()
          .replace(/^\ufffd+/, '')
          .split('\ufffd')[0] ?? '';
      const at = line + countLineEnds(before.replace(/\r\n?/g, '\n'));
      throw new LadingError(
        'bad-encoding',
        `Line ${at} of ${name} is not valid UTF-8. Choose its encoding, or save it as UTF-8.`,
      );
    }
  };
  const pieces: AsyncIterable<Buffer> =
    typeof file === 'string' ? createReadStream(file, { highWaterMark: PIECE }) : piecesOf(file);
  for await (const bytes of pieces) {
    if (!first) {
      const other = NOT_TEXT.find(([mark]) => bytes.toString('hex', 0, 4).startsWith(mark));
      if (other) throw new LadingError('not-text', `${name} is ${other[1]}.`);
      const known = chosen ?? markedEncoding(bytes);
      if (known) decoder = await settle(known);
      first = Buffer.from(bytes.subarray(0, 4096));
    }
    if (!decoder && /[\x80-\xff]/.test(bytes.toString('latin1'))) {
      if (isMostlyUtf8(bytes)) {
        decoder = await settle('utf-8');
      } else {
        const declared = await declaredCodePage(first);
        decoder = await settle(declared ?? (await guessCodePage(bytes)), !declared);
      }
    }
    const raw = decode(bytes);
    if (raw.includes('\0')) throw new LadingError('not-text', `${name} holds binary data, not text.`);
    const text = (afterReturn ? raw.replace(/^\n/, '') : raw).replace(/\r\n?/g, '\n');
    afterReturn = raw.endsWith('\r');
    line += countLineEnds(text);
    yield text;
  }
  yield decode(null);
}
