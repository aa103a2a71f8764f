const RATE = 192_000;
const SECONDS = 1.5;
const CHANNELS = 2;
const SAMPLE_BYTES = 3;

export interface Call {
  /** Seconds from the start of the recording. */
  start: number;
  duration: number;
  /** The sweep's first and last frequency, in Hz. */
  from: number;
  to: number;
  /** The microphone nearer the bat. */
  channel: number;
}

/** Repeatable numbers in [0, 1), so that every demo has the same content. */
export function randomFrom(seed: number): () => number {
  let state = seed * 7919 + 1;
  return () => {
    state = (state * 48_271) % 2_147_483_647;
    return state / 2_147_483_647;
  };
}

/** Older pups call lower. */
export function inventCalls(session: number, ageInDays: number): Call[] {
  const random = randomFrom(session);
  return Array.from({ length: 12 }, (_, index) => {
    const from = 44_000 - ageInDays * 180 + random() * 5000;
    return {
      start: 0.04 + index * 0.118 + random() * 0.04,
      duration: 0.018 + random() * 0.04,
      from,
      to: from * (0.5 + random() * 0.15),
      channel: random() < 0.7 ? 0 : 1,
    };
  });
}

function wavHeader(dataBytes: number): Buffer {
  const header = Buffer.from('RIFF....WAVEfmt ....................data....', 'latin1');
  header.writeUInt32LE(36 + dataBytes, 4);
  header.writeUInt32LE(16, 16);
  header.writeUInt16LE(1, 20);
  header.writeUInt16LE(CHANNELS, 22);
  header.writeUInt32LE(RATE, 24);
  header.writeUInt32LE(RATE * CHANNELS * SAMPLE_BYTES, 28);
  header.writeUInt16LE(CHANNELS * SAMPLE_BYTES, 32);
  header.writeUInt16LE(SAMPLE_BYTES * 8, 34);
  header.writeUInt32LE(dataBytes, 40);
  return header;
}

/** Two microphones at 192 kHz and 24 bits: downward sweeps with one harmonic, over faint noise. */
export function recordingOf(session: number, calls: Call[]): Buffer {
  const random = randomFrom(session + 1000);
  const samples = Float32Array.from({ length: RATE * SECONDS * CHANNELS }, () => (random() - 0.5) * 0.004);
  for (const { start, duration, from, to, channel } of calls) {
    const length = Math.round(duration * RATE);
    let phase = 0;
    for (let step = 0; step < length; step++) {
      phase += (2 * Math.PI * from * (to / from) ** (step / length)) / RATE;
      const value =
        Math.sin((Math.PI * step) / length) * (0.5 * Math.sin(phase) + 0.12 * Math.sin(2 * phase));
      for (let microphone = 0; microphone < CHANNELS; microphone++) {
        const at = (Math.round(start * RATE) + step) * CHANNELS + microphone;
        samples[at] = (samples[at] ?? 0) + value * (microphone === channel ? 1 : 0.2);
      }
    }
  }
  const data = Buffer.alloc(samples.length * SAMPLE_BYTES);
  for (const [index, value] of samples.entries())
    data.writeIntLE(Math.round(value * 0x7fffff), index * SAMPLE_BYTES, SAMPLE_BYTES);
  return Buffer.concat([wavHeader(data.length), data]);
}
