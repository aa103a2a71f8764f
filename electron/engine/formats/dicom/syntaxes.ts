export const IMPLICIT = '1.2.840.10008.1.2';
export const EXPLICIT = `${IMPLICIT}.1`;
export const DEFLATED = `${IMPLICIT}.1.99`;
export const BIG_ENDIAN = `${IMPLICIT}.2`;
export const RLE = `${IMPLICIT}.5`;

/** By what follows the first of them. */
const NAMES: [ending: RegExp, name: string][] = [
  [/^$/, 'Implicit VR Little Endian'],
  [/^\.1$/, 'Explicit VR Little Endian'],
  [/^\.1\.98$/, 'Encapsulated Uncompressed'],
  [/^\.1\.99$/, 'Deflated Explicit VR Little Endian'],
  [/^\.2$/, 'Explicit VR Big Endian'],
  [/^\.5$/, 'RLE Lossless'],
  [/^\.4\.50$/, 'JPEG Baseline'],
  [/^\.4\.51$/, 'JPEG Extended'],
  [/^\.4\.(57|70)$/, 'JPEG Lossless'],
  [/^\.4\.[56]\d$/, 'JPEG'],
  [/^\.4\.8[01]$/, 'JPEG-LS'],
  [/^\.4\.9[0-3]$/, 'JPEG 2000'],
  [/^\.4\.10[01](\.1)?$/, 'MPEG-2'],
  [/^\.4\.10[2-6](\.1)?$/, 'MPEG-4 (H.264)'],
  [/^\.4\.10[78]$/, 'HEVC (H.265)'],
  [/^\.4\.11[0-2]$/, 'JPEG XL'],
  [/^\.4\.20[1-3]$/, 'High-Throughput JPEG 2000'],
];

export function syntaxName(uid: string): string {
  const named = uid.startsWith(IMPLICIT) && NAMES.find(([ending]) => ending.test(uid.slice(IMPLICIT.length)));
  return named ? named[1] : `transfer syntax ${uid}`;
}

export const namesItsType = (header: Buffer): boolean => /^[A-Z]{2}$/.test(header.toString('latin1', 4, 6));

/** Older files have no preamble and no mark. They start with short elements of group 2 or 8, in rising order. */
export function startsAsBareDicom(head: Buffer): boolean {
  const isBig = head[0] === 0;
  const numberAt = (at: number, size: number): number =>
    isBig ? head.readUIntBE(at, size) : head.readUIntLE(at, size);
  for (let [at, seen, last] = [0, 0, -1]; seen < 3; seen++) {
    if (at + 12 > head.length) return false;
    const tag = numberAt(at, 2) * 0x10000 + numberAt(at + 2, 2);
    if (tag <= last || (seen === 0 && ![2, 8].includes(numberAt(0, 2)))) return false;
    if (!namesItsType(head.subarray(at))) at += 8 + numberAt(at + 4, 4);
    else
      at +=
        head.toString('latin1', at + 4, at + 6) === 'OB' ? 12 + numberAt(at + 8, 4) : 8 + numberAt(at + 6, 2);
    if (at % 2 === 1) return false;
    last = tag;
  }
  return true;
}
