import { deflateSync, gzipSync } from 'node:zlib';
import { crc8, crc16 } from '../../../formats/audio/bits';
import { inventCalls, randomFrom, recordingOf } from './recordings';
import { SCRIPTS } from './scripts';

const FREQUENCIES = [5, 10, 20, 30, 45, 60, 75, 90].map((kilohertz) => kilohertz * 1000);
const LEVELS = [20, 30, 40, 50, 60, 70, 80, 90];
const PUPS = ['ash', 'birch', 'cedar'];

/** Hearing is best near 30 kHz, and cedar hears nothing at the top. */
const thresholdsOf = (pup: number): number[] =>
  FREQUENCIES.map((hertz) =>
    pup === 2 && hertz > 80_000 ? Number.NaN : Math.round(26 + pup * 7 + 7 * Math.log2(hertz / 30_000) ** 2),
  );

const bytesOf = (array: ArrayBufferView): Buffer => Buffer.from(array.buffer);

function tagged(type: number, data: Buffer, pad = true): Buffer {
  return Buffer.concat([
    bytesOf(Uint32Array.of(type, data.length)),
    data,
    Buffer.alloc(pad ? -data.length & 7 : 0),
  ]);
}

function matrix(kind: number, shape: number[], parts: Buffer[], name = ''): Buffer {
  const head = [
    tagged(6, bytesOf(Uint32Array.of(kind, 0))),
    tagged(5, bytesOf(Int32Array.from(shape))),
    tagged(1, Buffer.from(name)),
  ];
  return tagged(14, Buffer.concat([...head, ...parts]));
}

const doubles = (values: number[], rows = 1): Buffer =>
  matrix(6, [rows, values.length / rows], [tagged(9, bytesOf(Float64Array.from(values)))]);
const strings = (name: string, values: string[]): Buffer =>
  matrix(
    1,
    [1, values.length],
    values.map((text) => matrix(4, [1, text.length], [tagged(4, Buffer.from(text, 'utf16le'))])),
    name,
  );

function structs(name: string, records: Record<string, Buffer>[]): Buffer {
  const fields = Buffer.from(
    Object.keys(records[0] ?? {})
      .map((field) => field.padEnd(32, '\0'))
      .join(''),
  );
  const nameLength = bytesOf(Uint32Array.of(0x40005, 32));
  return matrix(
    2,
    [1, records.length],
    [nameLength, tagged(1, fields), ...records.flatMap(Object.values)],
    name,
  );
}

function hearingTests(): Buffer {
  const sessions = PUPS.map((_, pup) => {
    const confidences = LEVELS.flatMap((level) =>
      thresholdsOf(pup).map(
        (threshold) => Math.round(1000 / (1 + Math.exp((threshold - level) / 5)) || 0) / 1000,
      ),
    );
    return {
      frequencies: doubles(FREQUENCIES),
      levels: doubles(LEVELS),
      thresholds: doubles(thresholdsOf(pup)),
      confidences: doubles(confidences, FREQUENCIES.length),
    };
  });
  const variables = [
    strings('pups', PUPS),
    strings('dates', ['20240311', '20240312', '20240314']),
    structs('sessions', sessions),
  ];
  const header = Buffer.from(
    `${'MATLAB 5.0 MAT-file, invented by Lading'.padEnd(116)}${'\0'.repeat(9)}\x01IM`,
    'latin1',
  );
  return Buffer.concat([header, ...variables.map((variable) => tagged(15, deflateSync(variable), false))]);
}

/** Centre, radii and brightness; a later one covers an earlier one. Each has a mirror image. */
const ORGANS = [
  [0, -0.1, 0, 0.78, 0.74, 0.74, 300],
  [0, 0.55, -0.25, 0.36, 0.4, 0.32, 300],
  [0, -0.1, 0.04, 0.68, 0.65, 0.62, 90],
  [0.28, 0, 0.16, 0.32, 0.5, 0.42, 620],
  [0.25, 0, 0.14, 0.2, 0.36, 0.26, 860],
  [0, -0.48, -0.2, 0.38, 0.22, 0.24, 700],
  [0.13, 0, 0.12, 0.06, 0.22, 0.1, 140],
  [0.46, -0.15, -0.4, 0.13, 0.13, 0.13, 1000],
] as const;

function headScan(): Buffer {
  const [nx, ny, nz] = [64, 80, 56];
  const random = randomFrom(7);
  const voxels = Int16Array.from({ length: nx * ny * nz }, (_, at) => {
    const [x, y, z] = [
      Math.abs((2 * (at % nx) + 1) / nx - 1),
      (2 * (Math.floor(at / nx) % ny)) / ny - 1,
      (2 * Math.floor(at / nx / ny)) / nz - 1,
    ];
    const organ = ORGANS.findLast(
      (o) => ((x - o[0]) / o[3]) ** 2 + ((y - o[1]) / o[4]) ** 2 + ((z - o[2]) / o[5]) ** 2 < 1,
    );
    return organ ? organ[6] + random() * 50 : 0;
  });
  const header = Buffer.alloc(352);
  header.writeInt32LE(348);
  header.set(bytesOf(Int16Array.of(3, nx, ny, nz, 1, 1, 1, 1)), 40);
  header.set(bytesOf(Int16Array.of(4, 16)), 70);
  header.set(bytesOf(Float32Array.of(1, 0.25, 0.25, 0.25, 1, 1, 1, 1, 352)), 76);
  header.writeUInt8(2, 123);
  header.write('An invented head', 148);
  header.writeInt16LE(1, 254);
  header.set(bytesOf(Float32Array.of(0.25, 0, 0, -8, 0, 0.25, 0, -10, 0, 0, 0.25, -7)), 280);
  header.write('n+1', 344);
  return gzipSync(Buffer.concat([header, bytesOf(voxels)]));
}

/** FLAC with its samples stored plainly: two channels, 192 kHz, 24 bits. */
function callsAsFlac(): Buffer {
  const [block, blocks] = [4096, 24];
  const wav = recordingOf(200, inventCalls(200, 20).slice(0, 4));
  const samples = wav.subarray(wav.indexOf('data') + 8);
  const info = Buffer.alloc(34);
  info.writeUInt32BE(block * 0x10001);
  info.writeBigUInt64BE((192_000n << 44n) | (1n << 41n) | (23n << 36n) | BigInt(block * blocks), 10);
  const frames = Array.from({ length: blocks }, (_, number) => {
    const frame = Buffer.alloc(6 + 2 * (1 + 3 * block) + 2);
    frame.set([0xff, 0xf8, 0xc3, 0x1c, number]);
    let at = frame.writeUInt8(crc8(frame.subarray(0, 5)), 5);
    for (const channel of [0, 1]) {
      at = frame.writeUInt8(2, at);
      for (let index = number * block; index < (number + 1) * block; index++)
        at = frame.writeIntBE(samples.readIntLE(6 * index + 3 * channel, 3), at, 3);
    }
    frame.writeUInt16BE(crc16(frame.subarray(0, at)), at);
    return frame;
  });
  return Buffer.concat([Buffer.from('fLaC\x80\0\0\x22', 'latin1'), info, ...frames]);
}

function audiogram(): string {
  const x = (hertz: number): number => Math.round(60 + 100 * Math.log2(hertz / 5000));
  const y = (level: number): number => 300 - 2.6 * level;
  const lines = ['#0f6b74', '#b36b00', '#6644b8'].map((colour, pup) => {
    const points = thresholdsOf(pup).flatMap((level, at) =>
      Number.isNaN(level) ? [] : `${x(FREQUENCIES[at] ?? 0)},${y(level)}`,
    );
    return `<polyline points="${points.join(' ')}" fill="none" stroke="${colour}" stroke-width="2.5"/><text x="${230 + pup * 55}" y="60" fill="${colour}">${PUPS[pup]}</text>`;
  });
  return `<svg xmlns="http://www.w3.org/2000/svg" width="520" height="330" font-family="sans-serif" font-size="13" text-anchor="middle" fill="#444">
<rect width="520" height="330" fill="#fff"/><text x="270" y="28" font-size="15">Hearing threshold (dB) by frequency (kHz)</text>
${LEVELS.map((level) => `<path d="M55 ${y(level)}H490" stroke="#e6e6e6"/><text x="35" y="${y(level) + 4}">${level}</text>`).join('\n')}
${FREQUENCIES.map((hertz) => `<text x="${x(hertz)}" y="280">${hertz / 1000}</text>`).join('\n')}
${lines.join('\n')}
</svg>
`;
}

/** Small invented files for the demo, to show the previews. */
export function sampleFiles(): Record<string, string | Uint8Array> {
  return {
    'hearing/thresholds.mat': hearingTests(),
    'hearing/audiogram.svg': audiogram(),
    'hearing/playback-calls.flac': callsAsFlac(),
    'anatomy/ash-head.nii.gz': headScan(),
    ...SCRIPTS,
  };
}
