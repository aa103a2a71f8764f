import { hasCode, LadingError } from '@shared/errors';
import { diffArrays } from 'diff';
import iconv from 'iconv-lite';
import { decodeFile } from '../../formats/tables/decode';

/** A text, with all that is needed to write it again as it was. */
export interface EditableText {
  /** With `\n` for every line end, and no byte order mark. */
  text: string;
  encoding: string;
  bom: boolean;
  /** The end of each line but the last. */
  ends: string[];
}

export const NEW_TEXT: EditableText = { text: '', encoding: 'utf-8', bom: false, ends: [] };

const BOM = '\ufeff';
const LINE_END = /\r\n?|\n/g;
/** Beyond this many changed lines, mixed line ends all become the commonest. */
const MOST_EDITS = 2000;

const decode = (bytes: Buffer, encoding: string): string =>
  iconv.decode(bytes, encoding, { stripBOM: false });
const encode = (text: string, encoding: string): Buffer => iconv.encode(text, encoding, { addBOM: false });

async function encodingOf(bytes: Buffer, name: string): Promise<string> {
  const found = { encoding: 'utf-8', encodingGuessed: false };
  const read = async (offset: number, length: number): Promise<Buffer> =>
    bytes.subarray(offset, offset + length);
  try {
    for await (const _piece of decodeFile({ read }, name, found));
  } catch (error) {
    if (hasCode(error, 'not-text')) throw new LadingError('not-text', `${name} holds binary data, not text.`);
    // The caller finds that too, and says what it means for an edit.
    if (!hasCode(error, 'bad-encoding')) throw error;
  }
  return found.encoding;
}

/** It refuses a file that could not be written again byte for byte. */
export async function decodeEditable(bytes: Buffer, name: string): Promise<EditableText> {
  const encoding = await encodingOf(bytes, name);
  const raw = decode(bytes, encoding);
  if (!encode(raw, encoding).equals(bytes)) {
    throw new LadingError(
      'bad-encoding',
      `Some bytes of ${name} are not valid ${encoding.toUpperCase()}, and an edit here would change them. Use another editor for it.`,
    );
  }
  const bom = raw.startsWith(BOM);
  return {
    text: raw.slice(Number(bom)).replace(LINE_END, '\n'),
    encoding,
    bom,
    ends: raw.match(LINE_END) ?? [],
  };
}

function commonest(ends: string[]): string {
  const count = (end: string): number => ends.filter((one) => one === end).length;
  return ['\n', '\r\n', '\r'].reduce((best, end) => (count(end) > count(best) ? end : best));
}

export function lineEndsOf({ ends }: EditableText): 'lf' | 'crlf' | 'cr' | 'mixed' {
  if (new Set(ends).size > 1) return 'mixed';
  return ends[0] === '\r\n' ? 'crlf' : ends[0] === '\r' ? 'cr' : 'lf';
}

/** A line that was there keeps its end, and a new one gets the commonest. */
function endsFor(lines: string[], before: EditableText): string[] {
  const usual = commonest(before.ends);
  const ends = lines.map(() => usual);
  if (lineEndsOf(before) !== 'mixed') return ends;
  let [old, now] = [0, 0];
  const changes = diffArrays(before.text.split('\n'), lines, { maxEditLength: MOST_EDITS }) ?? [];
  for (const { added, removed, count } of changes) {
    for (let at = 0; at < count && !added && !removed; at++) ends[now + at] = before.ends[old + at] ?? usual;
    if (!added) old += count;
    if (!removed) now += count;
  }
  // A lone CR and the LF of an empty line after it would read as one line end.
  return ends.map((end, at) =>
    end === '\r' && lines[at + 1] === '' && at + 2 < lines.length && ends[at + 1] === '\n' ? '\r\n' : end,
  );
}

/** The bytes of `text`, written as `before` was. It refuses a character that the encoding does not have. */
export function encodeEditable(text: string, before: EditableText, name: string): Buffer {
  if (text.includes('\0')) throw new LadingError('not-text', `The text for ${name} holds a null character.`);
  const { encoding } = before;
  const lines = text.split(LINE_END);
  const ends = endsFor(lines, before);
  const raw = (before.bom ? BOM : '') + lines.map((line, at) => (at > 0 ? ends[at - 1] : '') + line).join('');
  const bytes = encode(raw, encoding);
  if (decode(bytes, encoding) === raw) return bytes;
  const isLost = (part: string): boolean => decode(encode(part, encoding), encoding) !== part;
  const at = lines.findIndex(isLost);
  throw new LadingError(
    'bad-encoding',
    `Line ${at + 1} has “${[...(lines[at] ?? '')].find(isLost)}”, which ${name} cannot hold, since its encoding is ${encoding}.`,
  );
}
