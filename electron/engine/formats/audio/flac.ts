import { type PreviewedFile, readExactly } from '../bytes';
import { Damage } from '../refusals';
import { Bits } from './bits';
import { decodeFrame, type FrameHeader, frameHeader, type Stream } from './flac-frame';
import { type Sound, silence } from './sound';

const MAX_BLOCKS = 1000;
const MAX_BAD_FRAMES = 8;

interface Place {
  offset: number;
  start: number;
}

interface Frame extends Place {
  end: number;
  size: number;
  channels: Float64Array[];
}

/** Finds frames by their own headers, since many files have no seek table. */
class Frames {
  /** No frame is longer than its samples stored plainly. */
  private readonly longest: number;
  private current?: Frame;

  constructor(
    private readonly file: PreviewedFile,
    private readonly stream: Stream,
    private readonly firstOffset: number,
  ) {
    this.longest = Math.ceil((stream.blockSize * stream.channels * (stream.bits + 1)) / 8) + 1024;
  }

  async at(offset: number): Promise<Frame> {
    const bytes = await this.file.read(offset, this.longest);
    const header = frameHeader(bytes, 0, this.stream);
    if (!header) throw new Damage('a block of audio is missing');
    return {
      offset,
      start: header.start,
      end: header.start + header.count,
      ...decodeFrame(bytes, header, this.stream),
    };
  }

  /** What looks like a header can be audio, by chance; only decoding tells. */
  private async *candidates(from: number, span: number): AsyncGenerator<Place & FrameHeader> {
    const bytes = await this.file.read(from, span + 16);
    for (let at = bytes.indexOf(0xff); at >= 0; at = bytes.indexOf(0xff, at + 1)) {
      const header = (bytes[at + 1] ?? 0) >> 1 === 0x7c && frameHeader(bytes, at, this.stream);
      if (header) yield { ...header, offset: from + at };
    }
  }

  private async firstWhole(places: AsyncIterable<Place> | Iterable<Place>): Promise<Frame | null> {
    let bad = 0;
    for await (const { offset } of places) {
      try {
        return await this.at(offset);
      } catch (error) {
        if (!(error instanceof Damage) || ++bad > MAX_BAD_FRAMES) throw error;
      }
    }
    return null;
  }

  async last(): Promise<Frame | null> {
    const places: Place[] = [];
    const span = 2 * this.longest;
    for await (const place of this.candidates(Math.max(this.firstOffset, this.file.size - span), span))
      places.push(place);
    return this.firstWhole(places.reverse());
  }

  /** Narrows in on `sample` by interpolation, and by halving when that is slow. */
  async holding(sample: number, length: number): Promise<Frame> {
    let low = this.current && this.current.start <= sample ? this.current : await this.at(this.firstOffset);
    let high: Place = { offset: this.file.size, start: length };
    for (let step = 0; low.end <= sample; step++) {
      const next = low.offset + low.size;
      if (sample < low.end + this.stream.blockSize || high.offset <= next + 1) {
        const frame = await this.at(next);
        if (frame.start !== low.end) throw new Damage('its blocks of audio are out of order');
        low = frame;
        continue;
      }
      const share =
        step % 4 === 3 ? 0.5 : (sample - this.stream.blockSize - low.end) / (high.start - low.end);
      const guess = Math.min(high.offset - 1, next + Math.floor(Math.max(0, share) * (high.offset - next)));
      const found = await this.firstWhole(this.candidates(guess, this.longest));
      if (found && found.start <= sample) low = found;
      else high = { offset: guess, start: found?.start ?? high.start };
    }
    if (low.start > sample) throw new Damage('its first block of audio is missing');
    this.current = low;
    return low;
  }
}

async function skipMetadata(file: PreviewedFile, from: number): Promise<number> {
  for (let at = from, seen = 0; seen < MAX_BLOCKS; seen++) {
    const header = await readExactly(file, at, 4);
    at += 4 + header.readUIntBE(1, 3);
    if (header.readUInt8(0) & 0x80) return at;
  }
  throw new Damage('its header never ends');
}

/** `from` is where the "fLaC" mark is. */
export async function openFlac(file: PreviewedFile, from: number): Promise<Sound> {
  const info = await readExactly(file, from + 8, 34);
  const fields = new Bits(info, 10);
  const [rate, channels, bits, declared] = [
    fields.unsigned(20),
    fields.unsigned(3) + 1,
    fields.unsigned(5) + 1,
    fields.unsigned(36),
  ];
  const blockSize = info.readUInt16BE(2);
  if (rate === 0 || blockSize < 16) throw new Damage('its header is impossible');
  const frames = new Frames(file, { channels, bits, blockSize }, await skipMetadata(file, from + 4));
  // An encoder that wrote to a pipe declares no length, and a file that was cut off declares too much.
  const length = (await frames.last())?.end ?? declared;
  const scale = 2 ** (1 - bits);
  return {
    format: 'FLAC',
    rate,
    channels,
    bits,
    length,
    notes: length < declared ? ['The file is shorter than its header says, so the end is missing.'] : [],
    async read(start, count) {
      const all = silence(channels, count);
      const end = Math.min(length, start + count);
      for (let at = start; at < end; ) {
        const frame = await frames.holding(at, length);
        const stop = Math.min(end, frame.end);
        for (const [channel, samples] of frame.channels.entries()) {
          const target = all[channel] as Float32Array;
          for (let index = at; index < stop; index++)
            target[index - start] = (samples[index - frame.start] as number) * scale;
        }
        at = stop;
      }
      return all;
    },
  };
}
