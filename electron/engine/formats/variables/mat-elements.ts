import { type Bytes, readExactly } from '../bytes';
import { NUMBERS, type NumberType, viewOf } from '../numbers';
import { Damage, tooLarge } from '../refusals';

export const [MATRIX, COMPRESSED, UTF8] = [14, 15, 16];
const MAX_WHOLE = 1e6;

const STORED: Record<number, NumberType> = {
  1: NUMBERS.int8,
  2: NUMBERS.uint8,
  3: NUMBERS.int16,
  4: NUMBERS.uint16,
  5: NUMBERS.int32,
  6: NUMBERS.uint32,
  7: NUMBERS.float32,
  9: NUMBERS.float64,
  12: NUMBERS.int64,
  13: NUMBERS.uint64,
  16: NUMBERS.uint8,
  17: NUMBERS.uint16,
  18: NUMBERS.uint32,
};

/** A tagged piece of a MAT-file. */
export interface Element {
  type: number;
  /** Where its data starts, and its length in bytes. */
  offset: number;
  size: number;
  next: number;
}

export class Elements {
  constructor(
    private readonly bytes: Bytes,
    private readonly littleEndian: boolean,
  ) {}

  async at(offset: number): Promise<Element> {
    const tag = viewOf(await readExactly(this.bytes, offset, 8));
    const [type, size] = [tag.getUint32(0, this.littleEndian), tag.getUint32(4, this.littleEndian)];
    // Up to four bytes of data share eight bytes with their tag.
    if (type > 0xffff)
      return { type: type & 0xffff, offset: offset + 4, size: Math.min(4, type >>> 16), next: offset + 8 };
    return {
      type,
      offset: offset + 8,
      size,
      next: offset + 8 + (type === COMPRESSED ? size : Math.ceil(size / 8) * 8),
    };
  }

  whole({ offset, size }: Element): Promise<Buffer> {
    if (size > MAX_WHOLE) throw tooLarge('This variable has more than 1 MB of names or text');
    return readExactly(this.bytes, offset, size);
  }

  async text(element: Element): Promise<string> {
    return (await this.whole(element)).toString();
  }

  /** MATLAB stores numbers in the smallest type that holds them, whatever the variable's class. */
  async numbers(element: Element, from: number, count: number): Promise<(number | bigint)[]> {
    const type = STORED[element.type];
    if (!type || (from + count) * type.size > element.size)
      throw new Damage('a variable has fewer values than its shape says');
    const view = viewOf(await readExactly(this.bytes, element.offset + from * type.size, count * type.size));
    return Array.from({ length: count }, (_, index) => type.read(view, index * type.size, this.littleEndian));
  }

  async integers(element: Element, from: number, count: number): Promise<number[]> {
    return (await this.numbers(element, from, count)).map(Number);
  }

  /** Finds the elements that follow each other from `offset` up to `end`, by their position. */
  series(offset: number, end: number): (index: number) => Promise<Element> {
    const found: Element[] = [];
    return async (index) => {
      if (index > MAX_WHOLE) throw tooLarge('This variable has more than a million parts');
      while (found.length <= index) {
        const next = found.at(-1)?.next ?? offset;
        if (next >= end) throw new Damage('a variable has fewer parts than its shape says');
        found.push(await this.at(next));
      }
      return found[index] as Element;
    };
  }
}
