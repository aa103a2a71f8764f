import { type PreviewedFile, readExactly } from '../bytes';
import { Damage, tooLarge, unsupported } from '../refusals';
import { type Sound, silence } from './sound';

const [PCM, FLOAT, EXTENSIBLE] = [1, 3, 0xfffe];
const MAX_CHUNKS = 1000;
const MAX_CHANNELS = 64;

function sampleReader(coding: number, size: number, isBig: boolean): (bytes: Buffer, at: number) => number {
  if (coding !== PCM && coding !== FLOAT) throw unsupported(`compressed WAV audio (coding ${coding})`);
  const order = isBig ? 'BE' : 'LE';
  if (coding === FLOAT ? size !== 4 && size !== 8 : size > 8)
    throw unsupported(`WAV audio of ${size * 8} bits`);
  if (coding === FLOAT) {
    const read =
      Buffer.prototype[size === 4 ? (`readFloat${order}` as const) : (`readDouble${order}` as const)];
    return (bytes, at) => read.call(bytes, at);
  }
  if (size === 1) return (bytes, at) => bytes.readUInt8(at) / 128 - 1;
  // The six highest bytes are more than a sample that is played or drawn can hold.
  const kept = Math.min(size, 6);
  const fullScale = 2 ** (kept * 8 - 1);
  return isBig
    ? (bytes, at) => bytes.readIntBE(at, kept) / fullScale
    : (bytes, at) => bytes.readIntLE(at + size - kept, kept) / fullScale;
}

const numberIn = (bytes: Buffer, at: number, size: number, isBig: boolean): number =>
  isBig ? bytes.readUIntBE(at, size) : bytes.readUIntLE(at, size);

async function findChunks(
  file: PreviewedFile,
  isBig: boolean,
): Promise<{ format: Buffer; offset: number; size: number }> {
  let format: Buffer | undefined;
  let longSize: number | undefined;
  for (let at = 12, seen = 0; at + 8 <= file.size && seen < MAX_CHUNKS; seen++) {
    const header = await readExactly(file, at, 8);
    const [id, size] = [header.toString('latin1', 0, 4), numberIn(header, 4, 4, isBig)];
    if (id === 'fmt ') format = await readExactly(file, at + 8, Math.min(size, 40));
    if (id === 'ds64') longSize = Number((await readExactly(file, at + 16, 8)).readBigUInt64LE());
    if (id === 'data' && format) return { format, offset: at + 8, size: longSize ?? size };
    at += 8 + size + (size % 2);
  }
  throw new Damage('it holds no audio data');
}

export async function openWav(file: PreviewedFile): Promise<Sound> {
  const isBig = (await file.read(0, 4)).toString('latin1') === 'RIFX';
  const { format, offset, size } = await findChunks(file, isBig);
  const field = (at: number, length = 2): number => numberIn(format, at, length, isBig);
  const coding = field(0) === EXTENSIBLE ? field(24, 4) & 0xffff : field(0);
  const [channels, rate, stride] = [field(2), field(4, 4), field(12)];
  if (channels > MAX_CHANNELS) throw tooLarge(`This recording has ${channels} channels`);
  if (rate === 0 || stride === 0 || stride % channels !== 0) throw new Damage('its header is impossible');
  const width = stride / channels;
  const sampleAt = sampleReader(coding, width, isBig);
  const present = file.size - offset;
  // A recorder that lost power leaves the size at 0.
  const length = Math.floor(Math.min(size || present, present) / stride);
  return {
    format: coding === FLOAT ? 'WAV, floating point' : 'WAV',
    rate,
    channels,
    bits: field(14),
    length,
    notes:
      size > present && size < 0xffffffff
        ? ['The file is shorter than its header says, so the end is missing.']
        : [],
    async read(start, count) {
      const bytes = await file.read(
        offset + start * stride,
        Math.max(0, Math.min(count, length - start)) * stride,
      );
      const all = silence(channels, count);
      for (const [channel, samples] of all.entries()) {
        for (let index = 0, at = channel * width; at + width <= bytes.length; at += stride) {
          const sample = sampleAt(bytes, at);
          samples[index++] = Number.isFinite(sample) ? sample : 0;
        }
      }
      return all;
    },
  };
}
