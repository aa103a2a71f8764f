export interface NumberType {
  name: string;
  size: number;
  read(view: DataView, at: number, littleEndian: boolean): number | bigint;
}

export const NUMBERS = {
  int8: { name: 'int8', size: 1, read: (view, at) => view.getInt8(at) },
  uint8: { name: 'uint8', size: 1, read: (view, at) => view.getUint8(at) },
  int16: { name: 'int16', size: 2, read: (view, at, little) => view.getInt16(at, little) },
  uint16: { name: 'uint16', size: 2, read: (view, at, little) => view.getUint16(at, little) },
  int32: { name: 'int32', size: 4, read: (view, at, little) => view.getInt32(at, little) },
  uint32: { name: 'uint32', size: 4, read: (view, at, little) => view.getUint32(at, little) },
  int64: { name: 'int64', size: 8, read: (view, at, little) => view.getBigInt64(at, little) },
  uint64: { name: 'uint64', size: 8, read: (view, at, little) => view.getBigUint64(at, little) },
  float32: { name: 'float32', size: 4, read: (view, at, little) => view.getFloat32(at, little) },
  float64: { name: 'float64', size: 8, read: (view, at, little) => view.getFloat64(at, little) },
} satisfies Record<string, NumberType>;

export function viewOf(bytes: Uint8Array): DataView {
  return new DataView(bytes.buffer, bytes.byteOffset, bytes.byteLength);
}

/** The shortest text that gives the same number again. As a double, the single 0.1 would be 0.10000000149011612. */
export function spell(value: number | bigint, single = false): string {
  if (typeof value === 'bigint') return String(value);
  if (!Number.isFinite(value)) return String(value).replace('Infinity', 'Inf');
  for (let digits = 6; single && digits <= 9; digits++) {
    const short = Number(value.toPrecision(digits));
    if (Math.fround(short) === value) return String(short);
  }
  return String(value);
}

export function spellComplex(real: string, imaginary: string): string {
  return `${real}${imaginary.startsWith('-') ? '' : '+'}${imaginary}i`;
}

export function product(numbers: number[]): number {
  return numbers.reduce((all, one) => all * one, 1);
}
