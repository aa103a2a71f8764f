import { promisify } from 'node:util';
import { inflateRaw } from 'node:zlib';
import { type Bytes, piecesOf, readExactly } from '../bytes';
import { Damage, tooLarge } from '../refusals';
import { lookUp } from './dictionary';
import { BIG_ENDIAN, DEFLATED, EXPLICIT, IMPLICIT, namesItsType, startsAsBareDicom } from './syntaxes';

// DICOM's encoding of data sets, as parts 5 and 10 of the standard describe it. It is read from ranges of bytes, so
// that one frame of a large file costs no more than that frame.

export const UNDEFINED_LENGTH = 0xffffffff;
export const [ITEM, ITEM_END, SEQUENCE_END] = [0xfffee000, 0xfffee00d, 0xfffee0dd];
export const PIXEL_TAGS = [0x7fe00010, 0x7fe00008, 0x7fe00009];
const [TRANSFER_SYNTAX, PIXEL_REPRESENTATION] = [0x00020010, 0x00280103];
const MAX_ELEMENTS = 500_000;
const MAX_LEVELS = 32;
const MAX_VALUE = 131_072;
const MAX_VALUES = 64e6;
const MAX_DEFLATED = 200e6;
const HAS_LONG_LENGTH = /^(O[BDFLVW]|S[QV]|U[CNRTV])$/;

export interface Element {
  tag: number;
  vr: string;
  littleEndian: boolean;
  /** Of its value. */
  offset: number;
  length: number;
  /** The start of its value. Of bulk data, only lookup tables have it. */
  value: Buffer;
  items?: DataSet[];
}

export type DataSet = Element[];

export interface Dicom {
  /** Those that the offsets are of. */
  bytes: Bytes;
  syntax: string;
  /** Up to the pixels. */
  elements: DataSet;
}

export const isBulk = (vr: string): boolean => /^(O.|UN)$/.test(vr);

interface Coding {
  explicit: boolean;
  littleEndian: boolean;
}

class Reader {
  private count = 0;
  private kept = 0;
  private isSigned = false;

  constructor(
    private readonly bytes: Bytes,
    public at: number,
  ) {}

  private async header({ explicit, littleEndian }: Coding): Promise<Element> {
    if (++this.count > MAX_ELEMENTS) throw tooLarge('This header has more than 500,000 elements');
    const head = await readExactly(this.bytes, this.at, 8);
    const numberIn = (bytes: Buffer, at: number, size: number): number =>
      littleEndian ? bytes.readUIntLE(at, size) : bytes.readUIntBE(at, size);
    const tag = numberIn(head, 0, 2) * 0x10000 + numberIn(head, 2, 2);
    // Some programs leave the types out inside sequences, whatever the file says.
    const vr = explicit && tag < ITEM && namesItsType(head) ? head.toString('latin1', 4, 6) : '';
    let length = vr ? numberIn(head, 6, 2) : numberIn(head, 4, 4);
    this.at += 8;
    if (HAS_LONG_LENGTH.test(vr)) {
      length = numberIn(await readExactly(this.bytes, this.at, 4), 0, 4);
      this.at += 4;
    }
    return { tag, vr, littleEndian, offset: this.at, length, value: Buffer.alloc(0) };
  }

  private typeOf({ tag, length }: Element): string {
    const { vr } = lookUp(tag);
    if (vr === 'US or SS') return this.isSigned ? 'SS' : 'US';
    return vr === 'UN' && length === UNDEFINED_LENGTH ? 'SQ' : vr.slice(-2);
  }

  private endOf({ offset, length }: Element): number {
    return length === UNDEFINED_LENGTH ? Infinity : offset + length;
  }

  /** The items of a sequence. Without `level` they are fragments of an image, and are passed over. */
  private async items(element: Element, coding: Coding, level?: number): Promise<DataSet[]> {
    const items: DataSet[] = [];
    while (this.at < this.endOf(element)) {
      const item = await this.header(coding);
      if (item.tag === SEQUENCE_END) break;
      if (item.tag !== ITEM) throw new Damage('a sequence holds something that is no item');
      if (level === undefined) this.at += item.length;
      else items.push(await this.dataSet(coding, level + 1, Math.min(this.endOf(item), this.endOf(element))));
    }
    return items;
  }

  private async fill(element: Element, coding: Coding, level: number): Promise<void> {
    const wasUnknown = element.vr === 'UN';
    if (!element.vr || wasUnknown) element.vr = this.typeOf(element);
    if (wasUnknown) element.littleEndian = true;
    if (element.vr === 'SQ') {
      element.items = await this.items(
        element,
        wasUnknown ? { explicit: false, littleEndian: true } : coding,
        level,
      );
    } else if (element.length === UNDEFINED_LENGTH) await this.items(element, coding);
    else {
      const isWanted = !isBulk(element.vr) || element.tag >>> 16 === 0x28;
      const length = isWanted ? Math.min(element.length, MAX_VALUE) : 0;
      this.kept += length;
      if (this.kept > MAX_VALUES) throw tooLarge('This header has more than 64 MB of values');
      element.value = await readExactly(this.bytes, this.at, length);
      this.at += element.length;
      if (!isWanted && element.length > 0) await readExactly(this.bytes, this.at - 1, 1);
      if (element.tag === PIXEL_REPRESENTATION && level === 0) this.isSigned = element.value.some(Boolean);
    }
  }

  /** The group that says how the rest is coded. */
  async meta(): Promise<DataSet> {
    const elements: DataSet = [];
    const coding = { explicit: true, littleEndian: true };
    while ((await this.bytes.read(this.at, 2)).toString('hex') === '0200') {
      elements.push(await this.header(coding));
      await this.fill(elements.at(-1) as Element, coding, 0);
    }
    return elements;
  }

  async dataSet(coding: Coding, level = 0, end = Infinity): Promise<DataSet> {
    if (level > MAX_LEVELS) throw tooLarge(`This header is nested more than ${MAX_LEVELS} levels deep`);
    const elements: DataSet = [];
    // A file may end in padding.
    while (level === 0 ? (await this.bytes.read(this.at, 8)).some(Boolean) : this.at < end) {
      const element = await this.header(coding);
      if (element.tag === ITEM_END && level > 0) break;
      if (element.tag >= ITEM) throw new Damage('an item stands outside of its sequence');
      elements.push(element);
      if (level === 0 && PIXEL_TAGS.includes(element.tag)) {
        element.vr ||= this.typeOf(element);
        break;
      }
      await this.fill(element, coding, level);
    }
    return elements;
  }
}

async function inflated(bytes: Bytes, from: number): Promise<Bytes> {
  const refusal = (): Error => tooLarge('This deflated file holds more than 200 MB');
  const pieces: Buffer[] = [];
  let size = 0;
  for await (const piece of piecesOf(bytes)) {
    size += piece.length;
    if (size > MAX_DEFLATED) throw refusal();
    pieces.push(piece);
  }
  const all = await promisify(inflateRaw)(Buffer.concat(pieces).subarray(from), {
    maxOutputLength: MAX_DEFLATED,
  }).catch((error) => Promise.reject(error.code === 'ERR_BUFFER_TOO_LARGE' ? refusal() : error));
  return { read: async (offset, length) => all.subarray(offset, offset + length) };
}

export async function readDicom(file: Bytes): Promise<Dicom> {
  const head = await file.read(0, 8192);
  const isMarked = head.toString('latin1', 128, 132) === 'DICM';
  if (!isMarked && !startsAsBareDicom(head)) throw new Damage('it does not start as DICOM does');
  const start = new Reader(file, isMarked ? 132 : 0);
  const meta = await start.meta();
  const named = meta
    .find(({ tag }) => tag === TRANSFER_SYNTAX)
    ?.value.toString('latin1', 0, 64)
    .replace(/[\0 ]/g, '');
  const [bytes, at] = named === DEFLATED ? [await inflated(file, start.at), 0] : [file, start.at];
  // The first element is a better witness than the file's own word.
  const first = await bytes.read(at, 8);
  const explicit = namesItsType(first);
  const syntax = named || (explicit ? (first[0] === 0 && first[1] !== 0 ? BIG_ENDIAN : EXPLICIT) : IMPLICIT);
  const elements = await new Reader(bytes, at).dataSet({ explicit, littleEndian: syntax !== BIG_ENDIAN });
  return { bytes, syntax, elements: [...meta, ...elements] };
}
