import type { DicomEntry } from '@shared/contract/preview';
import { plural } from '@shared/format';
import iconv from 'iconv-lite';
import { NUMBERS, type NumberType, spell, viewOf } from '../numbers';
import { lookUp, spellTag } from './dictionary';
import { type DataSet, type Element, isBulk, UNDEFINED_LENGTH } from './elements';

const CHARACTER_SET = 0x00080005;
const MAX_ENTRIES = 20_000;
const MAX_SHOWN = 2000;

const BINARY: Record<string, NumberType> = {
  US: NUMBERS.uint16,
  SS: NUMBERS.int16,
  UL: NUMBERS.uint32,
  SL: NUMBERS.int32,
  UV: NUMBERS.uint64,
  SV: NUMBERS.int64,
  FL: NUMBERS.float32,
  FD: NUMBERS.float64,
  AT: NUMBERS.uint16,
};

/** By their number in the ISO register. */
const ENCODINGS = new Map(
  Object.entries({
    6: 'latin1',
    13: 'shift_jis',
    100: 'latin1',
    101: 'iso-8859-2',
    109: 'iso-8859-3',
    110: 'iso-8859-4',
    126: 'iso-8859-7',
    127: 'iso-8859-6',
    138: 'iso-8859-8',
    144: 'iso-8859-5',
    148: 'iso-8859-9',
    166: 'tis-620',
    192: 'utf-8',
    203: 'iso-8859-15',
    GB18030: 'gb18030',
    GBK: 'gbk',
  }),
);

function binaryNumbers(
  { value, littleEndian }: Element,
  type: NumberType,
  most: number,
): (number | bigint)[] {
  const length = Math.min(most, Math.floor(value.length / type.size));
  return Array.from({ length }, (_, at) => type.read(viewOf(value), at * type.size, littleEndian));
}

function withoutPadding(text: string): string {
  let end = text.length;
  while (text[end - 1] === ' ' || text[end - 1] === '\0') end--;
  return text.slice(0, end);
}

export const elementOf = (set: DataSet, tag: number): Element | undefined =>
  set.find((one) => one.tag === tag);

export const textOf = (set: DataSet, tag: number): string =>
  withoutPadding(elementOf(set, tag)?.value.toString('latin1') ?? '').trim();

/** The first numbers of an element, whether it holds them as text or in binary. */
export function numbersOf(set: DataSet, tag: number): number[] {
  const element = elementOf(set, tag);
  const type = BINARY[element?.vr ?? ''];
  if (element && type) return binaryNumbers(element, type, 16).map(Number);
  const numbers = textOf(set, tag)
    .split('\\', 16)
    .map((part) => (part.trim() ? Number(part) : Number.NaN));
  return numbers.every(Number.isFinite) ? numbers : [];
}

/** `encoding` is undefined for a character set that Lading lacks. Bytes that are no text are then spelled in hexadecimal. */
function spellValue(element: Element, encoding: string | undefined, onUndecoded: () => void): string {
  const { vr, value, length, items } = element;
  if (items) return plural(items.length, 'item');
  if (length === UNDEFINED_LENGTH) return 'in fragments';
  if (isBulk(vr)) return plural(length, 'byte');
  const type = BINARY[vr];
  if (type) {
    const numbers = binaryNumbers(element, type, MAX_SHOWN);
    if (vr !== 'AT') return numbers.map((number) => spell(number, vr === 'FL')).join('\\');
    return numbers
      .flatMap((group, at) =>
        at % 2 ? [] : spellTag(Number(group) * 0x10000 + Number(numbers[at + 1] ?? 0)),
      )
      .join('\\');
  }
  if (encoding && !value.includes(0x1b)) return withoutPadding(iconv.decode(value, encoding));
  return withoutPadding(value.toString('latin1')).replace(/[^ -~\t\r\n]/g, (byte) => {
    onUndecoded();
    return `\\x${byte.charCodeAt(0).toString(16).padStart(2, '0')}`;
  });
}

/** The header as lines, with those of a sequence below it. */
export function listHeader(top: DataSet): { entries: DicomEntry[]; notes: string[] } {
  const entries: DicomEntry[] = [];
  const notes = new Set<string>();
  const add = (entry: () => DicomEntry): void => {
    if (entries.length < MAX_ENTRIES) entries.push(entry());
    else notes.add('Only the first 20,000 lines of the header are shown.');
  };
  const list = (set: DataSet, depth: number, outer: string): void => {
    const characters = textOf(set, CHARACTER_SET) || outer;
    const encoding = ENCODINGS.get(characters.split('\\')[0]?.replace(/^ISO.*IR /, '') || '6');
    const onUndecoded = (): unknown =>
      notes.add(
        `Letters in the character set ${characters.slice(0, 64)} are shown as their bytes, such as \\x1b.`,
      );
    for (const element of set) {
      add(() => {
        const text = spellValue(element, encoding, onUndecoded);
        const value = text.length > MAX_SHOWN ? `${text.slice(0, MAX_SHOWN)} …` : text;
        return { depth, tag: spellTag(element.tag), name: lookUp(element.tag).name, vr: element.vr, value };
      });
      for (const [at, item] of element.items?.entries() ?? []) {
        add(() => ({ depth: depth + 1, tag: '', name: `Item ${at + 1}`, vr: '', value: '' }));
        list(item, depth + 2, characters);
      }
    }
  };
  list(top, 0, '');
  return { entries, notes: [...notes] };
}
