import { type Bytes, readExactly } from '../bytes';
import { Damage } from '../refusals';
import { ITEM } from './elements';

/** Each frame is one item. They follow a table of offsets, which may be empty. */
export async function fragmentOf(bytes: Bytes, offset: number, frame: number): Promise<Buffer> {
  for (let [at, index] = [offset, -1]; ; index++) {
    const head = await readExactly(bytes, at, 8);
    if (head.readUInt16LE(0) * 0x10000 + head.readUInt16LE(2) !== ITEM)
      throw new Damage('it has fewer frames than its header says');
    const length = head.readUInt32LE(4);
    if (index === frame) return readExactly(bytes, at + 8, length);
    // Past a table that lists the frame, the items before it need not be fetched.
    if (index < 0 && frame > 0 && length >= 4 * frame + 4) {
      at += (await readExactly(bytes, at + 8 + 4 * frame, 4)).readUInt32LE();
      index += frame;
    }
    at += 8 + length;
  }
}

/** Gives the pixels plane by plane, in little-endian numbers of `size` bytes. Each byte of a sample is a segment. */
export function decodeRle(fragment: Buffer, pixels: number, samples: number, size: number): Buffer {
  const segments = samples * size;
  if (fragment.length < 64 || fragment.readUInt32LE(0) !== segments || segments > 15)
    throw new Damage('its compressed frame does not fit its header');
  const decoded = Buffer.alloc(pixels * segments);
  for (let segment = 0; segment < segments; segment++) {
    const next = segment + 1 < segments ? fragment.readUInt32LE(8 + 4 * segment) : undefined;
    const packed = fragment.subarray(fragment.readUInt32LE(4 + 4 * segment), next);
    const first = Math.floor(segment / size) * pixels * size + size - 1 - (segment % size);
    let done = 0;
    for (let at = 0; at + 1 < packed.length && done < pixels; ) {
      const code = packed.readInt8(at++);
      if (code === -128) continue;
      const count = Math.min(Math.abs(code) + 1, pixels - done, code < 0 ? Infinity : packed.length - at);
      for (let step = 0; step < count; step++)
        decoded[first + size * done++] = packed[code < 0 ? at : at + step] as number;
      at += code < 0 ? 1 : code + 1;
    }
    if (done < pixels) throw new Damage('its compressed frame ends too early');
  }
  return decoded;
}
