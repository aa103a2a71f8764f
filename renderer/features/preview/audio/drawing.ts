/** How far below the loudest point the colours reach, in the engine's levels: 80 dB. */
const LEVELS_SHOWN = 146;
const WAVEFORM_HEIGHT = 96;
/** From silence to the loudest. Brightness rises throughout, so it reads without colour vision too. */
const STOPS = [
  [6, 8, 20],
  [40, 22, 88],
  [122, 36, 122],
  [208, 70, 92],
  [248, 150, 70],
  [252, 246, 190],
];

const COLOURS = Uint32Array.from({ length: LEVELS_SHOWN + 1 }, (_, level) => {
  const place = (level / LEVELS_SHOWN) * (STOPS.length - 1);
  const [below = [], above = below] = STOPS.slice(Math.floor(place));
  const [red = 0, green = 0, blue = 0] = below.map(
    (part, at) => part + ((above[at] ?? part) - part) * (place % 1),
  );
  return 0xff000000 | (blue << 16) | (green << 8) | red;
});

export const decibelsOf = (level: number): number => Math.round((level / 255 - 1) * 140);

export function drawSpectrogram(
  canvas: HTMLCanvasElement,
  levels: Uint8Array,
  bins: number,
  loudest: number,
): void {
  const width = levels.length / bins;
  const image = new ImageData(width, bins);
  const pixels = new Uint32Array(image.data.buffer);
  const floor = Math.max(0, loudest - LEVELS_SHOWN);
  for (let at = 0; at < levels.length; at++) {
    pixels[(bins - 1 - (at % bins)) * width + Math.floor(at / bins)] =
      COLOURS[Math.max(0, (levels[at] ?? 0) - floor)] ?? 0;
  }
  Object.assign(canvas, { width, height: bins }).getContext('2d')?.putImageData(image, 0, 0);
}

/** An SVG outline of the lows and highs, in a box as wide as there are columns and from -1 to 1 high. */
export function waveformOutline(extremes: Float32Array, peak: number): string {
  const columns = Array.from({ length: extremes.length / 2 }, (_, column) => column);
  const edge = (column: number, side: number): string =>
    `${column + 0.5} ${(-(extremes[2 * column + side] ?? 0) / (peak || 1) + (0.5 - side) / WAVEFORM_HEIGHT).toFixed(3)}`;
  return `M${[...columns.map((column) => edge(column, 1)), ...columns.reverse().map((column) => edge(column, 0))].join(' ')}z`;
}

/** Round values between two ends, about `most` of them. */
export function ticks(from: number, to: number, most: number): number[] {
  const rough = (to - from) / most;
  const power = 10 ** Math.floor(Math.log10(rough));
  const step = power * ([1, 2, 5].find((factor) => factor * power >= rough) ?? 10);
  const first = Math.ceil(from / step);
  return Array.from({ length: Math.floor(to / step) - first + 1 }, (_, at) =>
    Number(((first + at) * step).toPrecision(12)),
  );
}

/** "1.25 s", or "12:03.5" from a minute on. */
export function formatTime(seconds: number, decimals = 6): string {
  const time = Number(seconds.toFixed(decimals));
  const rest = Number((time % 60).toFixed(decimals));
  return time < 60 ? `${time} s` : `${Math.floor(time / 60)}:${rest < 10 ? '0' : ''}${rest}`;
}

export const kilohertz = (hertz: number, decimals = 1): string =>
  `${Number((hertz / 1000).toFixed(decimals))} kHz`;
