import { type PreviewedFile, readExactly } from '../bytes';
import { Damage, tooLarge, unsupported } from '../refusals';
import { type Sound, silence } from './sound';

const [PCM, FLOAT, EXTENSIBLE] = [1, 3, 0xfffe];
const MAX_CHUNKS = 1000;
const MAX_CHANNELS = 64;

function sampleReader(coding: number, size: number): (bytes: Buffer, at: number) => number {
  if (coding === FLOAT && size === 4) return (bytes, at) => bytes.readFloatLE(at);
  if (coding === FLOAT && size === 8) return (bytes, at) => bytes.readDoubleLE(at);
  if (coding !== PCM || size > 4) throw unsupported(`compressed WAV audio (coding ${coding})`);
  const fullScale = 2 ** (size * 8 - 1);
  return size === 1
    ? (bytes, at) => bytes.readUInt8(at) / 128 - 1
    : (bytes, at) => bytes.readIntLE(at, size) / fullScale;
}

async function findChunks(file: PreviewedFile): Promise<{ format: Buffer; offset: number; size: number }> {
  let format: Buffer | undefined;
  let longSize: number | undefined;
  for (let at = 12, seen = 0; at + 8 <= file.size && seen < MAX_CHUNKS; seen++) {
    const header = await readExactly(file, at, 8);
    const [id, size] = [header.toString('latin1', 0, 4), header.readUInt32LE(4)];
    if (id === 'fmt ') format = await readExactly(file, at + 8, Math.min(size, 40));
    if (id === 'ds64') longSize = Number((await readExactly(file, at + 16, 8)).readBigUInt64LE());
    if (id === 'data' && format) return { format, offset: at + 8, size: longSize ?? size };
    at += 8 + size + (size % 2);
  }
  throw new Damage('it holds no audio data');
}

export async function openWav(file: PreviewedFile): Promise<Sound> {
  const { format, offset, size } = await findChunks(file);
  const coding = format.readUInt16LE(format.readUInt16LE(0) === EXTENSIBLE ? 24 : 0);
  const [channels, rate, stride] = [format.readUInt16LE(2), format.readUInt32LE(4), format.readUInt16LE(12)];
  if (channels > MAX_CHANNELS) throw tooLarge(`This recording has ${channels} channels`);
  if (rate === 0 || stride === 0 || stride % channels !== 0) throw new Damage('its header is impossible');
  const width = stride / channels;
  const sampleAt = sampleReader(coding, width);
  const present = file.size - offset;
  // A recorder that lost power leaves the size at 0.
  const length = Math.floor(Math.min(size || present, present) / stride);
  return {
    format: coding === FLOAT ? 'WAV, floating point' : 'WAV',
    rate,
    channels,
    bits: format.readUInt16LE(14),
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
