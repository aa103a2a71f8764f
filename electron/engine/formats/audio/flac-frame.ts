import { Damage } from '../refusals';
import { Bits, crc8, crc16 } from './bits';

// The format is RFC 9639. The decoders on npm either depend on LGPL code or cannot start in the middle of a file.

export interface Stream {
  channels: number;
  bits: number;
  blockSize: number;
}

export interface FrameHeader {
  /** The frame's first sample. */
  start: number;
  count: number;
  layout: number;
  /** In bytes. */
  headerSize: number;
}

const [LEFT_SIDE, SIDE_RIGHT, MID_SIDE] = [8, 9, 10];
const DEPTHS = [0, 8, 12, -1, 16, 20, 24, 32];
const FIXED_PREDICTORS = [[], [1], [2, -1], [3, -3, 1], [4, -6, 4, -1]];
const broken = (): Damage => new Damage('a block of audio cannot be decoded');

/** The header at `offset`, if one that fits the stream is there. */
export function frameHeader(bytes: Buffer, offset: number, stream: Stream): FrameHeader | null {
  const head = bytes.subarray(offset, offset + 16);
  const [first, second = 0, third = 0, fourth = 0, lead = 0] = head;
  if (first !== 0xff || second >> 1 !== 0x7c || fourth & 1) return null;
  const [sizeCode, rateCode, layout, depth] = [
    third >> 4,
    third & 15,
    fourth >> 4,
    DEPTHS[(fourth >> 1) & 7],
  ];
  if (sizeCode === 0 || layout > MID_SIDE || (layout < LEFT_SIDE ? layout + 1 : 2) !== stream.channels)
    return null;
  if (depth !== 0 && depth !== stream.bits) return null;
  const ones = Math.clz32(~lead << 24);
  const sizeAt = 4 + Math.max(1, ones);
  const sizeBytes = sizeCode === 6 || sizeCode === 7 ? sizeCode - 5 : 0;
  const checkAt = sizeAt + sizeBytes + (rateCode === 12 ? 1 : rateCode > 12 ? 2 : 0);
  if (ones === 1 || ones > 7 || crc8(head.subarray(0, checkAt)) !== head[checkAt]) return null;
  const number = head
    .subarray(5, sizeAt)
    .reduce((value, byte) => value * 64 + (byte & 63), lead & (0x7f >> ones));
  const usual = sizeCode === 1 ? 192 : (sizeCode < 6 ? 144 : 1) << sizeCode;
  const count = sizeBytes ? head.readUIntBE(sizeAt, sizeBytes) + 1 : usual;
  if (count > stream.blockSize) return null;
  return { start: second & 1 ? number : number * stream.blockSize, count, layout, headerSize: checkAt + 1 };
}

function readResidual(bits: Bits, samples: Float64Array, order: number): void {
  const method = bits.unsigned(2);
  const partitions = 1 << bits.unsigned(4);
  const size = samples.length / partitions;
  if (method > 1 || !Number.isInteger(size) || size < order) throw broken();
  for (let at = order, end = size; end <= samples.length; end += size) {
    const parameter = bits.unsigned(4 + method);
    if (parameter === (method ? 31 : 15)) {
      const width = bits.unsigned(5);
      while (at < end) samples[at++] = bits.signed(width);
    }
    while (at < end) {
      const folded = (bits.unary() << parameter) | bits.unsigned(parameter);
      samples[at++] = (folded >>> 1) ^ -(folded & 1);
    }
  }
}

/** In doubles, which hold the 53 bits that a prediction can need. */
function addPrediction(samples: Float64Array, weights: Float64Array, shift: number): void {
  const scale = 2 ** -shift;
  for (let at = weights.length; at < samples.length; at++) {
    let sum = 0;
    for (let back = 0; back < weights.length; back++)
      sum += (weights[back] as number) * (samples[at - 1 - back] as number);
    samples[at] = (samples[at] as number) + Math.floor(sum * scale);
  }
}

function readSubframe(bits: Bits, count: number, fullDepth: number): Float64Array {
  const type = bits.unsigned(7);
  const wasted = bits.unsigned(1) ? bits.unary() + 1 : 0;
  const depth = fullDepth - wasted;
  const fixed = FIXED_PREDICTORS[type - 8];
  if (depth < 1 || type > 63 || (type > 1 && type < 32 && !fixed)) throw broken();
  const samples = new Float64Array(count);
  const plain = type === 1 ? count : type === 0 ? 1 : (fixed?.length ?? type - 31);
  for (let at = 0; at < plain; at++) samples[at] = bits.signed(depth);
  if (type === 0) samples.fill(samples[0] ?? 0);
  if (type > 1) {
    const [precision, shift] = fixed ? [0, 0] : [bits.unsigned(4) + 1, bits.signed(5)];
    const weights = Float64Array.from(fixed ?? Array.from({ length: plain }, () => bits.signed(precision)));
    readResidual(bits, samples, plain);
    addPrediction(samples, weights, shift);
  }
  const factor = 2 ** wasted;
  return wasted ? samples.map((sample) => sample * factor) : samples;
}

function toLeftAndRight(layout: number, first: Float64Array, second: Float64Array): void {
  for (let at = 0; at < first.length; at++) {
    const a = first[at] as number;
    const b = second[at] as number;
    if (layout === LEFT_SIDE) second[at] = a - b;
    else if (layout === SIDE_RIGHT) first[at] = a + b;
    else {
      first[at] = a + Math.ceil(b / 2);
      second[at] = a - Math.floor(b / 2);
    }
  }
}

/** Decodes the frame that `bytes` start with, and checks it against its checksum. */
export function decodeFrame(
  bytes: Buffer,
  header: FrameHeader,
  stream: Stream,
): { channels: Float64Array[]; size: number } {
  const { layout, count } = header;
  const bits = new Bits(bytes, header.headerSize);
  const side = layout < LEFT_SIDE ? -1 : layout === SIDE_RIGHT ? 0 : 1;
  const channels = Array.from({ length: stream.channels }, (_, channel) =>
    readSubframe(bits, count, stream.bits + (channel === side ? 1 : 0)),
  );
  const size = Math.ceil(bits.position / 8) + 2;
  if (size > bytes.length || crc16(bytes.subarray(0, size)) !== 0)
    throw new Damage('a block of audio fails its checksum');
  if (side >= 0 && channels[0] && channels[1]) toLeftAndRight(layout, channels[0], channels[1]);
  return { channels, size };
}
