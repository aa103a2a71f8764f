import { Damage } from '../refusals';

/** Reads big-endian bit fields. */
export class Bits {
  /** In bits. */
  position: number;

  constructor(
    private readonly bytes: Uint8Array,
    offset: number,
  ) {
    this.position = offset * 8;
  }

  /** The next bits, at the top of a 32-bit integer; at least 25 of them are real. */
  private peek(): number {
    const { bytes } = this;
    const at = this.position >>> 3;
    if (at >= bytes.length) throw new Damage('a block of audio is cut off');
    const word =
      ((bytes[at] ?? 0) << 24) |
      ((bytes[at + 1] ?? 0) << 16) |
      ((bytes[at + 2] ?? 0) << 8) |
      (bytes[at + 3] ?? 0);
    return word << (this.position & 7);
  }

  unsigned(count: number): number {
    if (count === 0) return 0;
    if (count > 24) return this.unsigned(count - 16) * 65_536 + this.unsigned(16);
    const value = this.peek() >>> (32 - count);
    this.position += count;
    return value;
  }

  signed(count: number): number {
    const value = this.unsigned(count);
    return value >= 2 ** (count - 1) ? value - 2 ** count : value;
  }

  /** The number of zeros before the next one. */
  unary(): number {
    for (let zeros = 0; ; zeros += 24) {
      const leading = Math.clz32(this.peek());
      this.position += Math.min(leading + 1, 24);
      if (leading < 24) return zeros + leading;
    }
  }
}

function checksum(width: number, polynomial: number): (bytes: Uint8Array) => number {
  const mask = (1 << width) - 1;
  const table = Uint16Array.from({ length: 256 }, (_, byte) => {
    let value = byte << (width - 8);
    for (let bit = 0; bit < 8; bit++) value = ((value << 1) ^ (value >> (width - 1) ? polynomial : 0)) & mask;
    return value;
  });
  return (bytes) => {
    let value = 0;
    for (let at = 0; at < bytes.length; at++)
      value = ((value << 8) & mask) ^ (table[(value >> (width - 8)) ^ (bytes[at] ?? 0)] ?? 0);
    return value;
  };
}

export const crc8 = checksum(8, 0x07);
export const crc16 = checksum(16, 0x8005);
