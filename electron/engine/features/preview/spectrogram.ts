import { setImmediate as letOthersRun } from 'node:timers/promises';
import type { Parsed, Result } from '@shared/contract';
import { type ChannelView, FAR_SAMPLES } from '@shared/contract/preview';
import { LadingError } from '@shared/errors';
import FFT from 'fft.js';
import { toBase64 } from '../../formats/bytes';
import { withFile } from '../../operations/preview/with-file';
import { throwIfCancelled } from '../../runtime/task';
import { openSound } from './recording';

/** The samples read for one picture, over all channels: 31 seconds of stereo at 192 kHz. */
const SAMPLE_BUDGET = 12e6;
/** A longer part of a file that is not here is drawn from this many places, since each takes a request. */
const FAR_PLACES = 40;
const MAX_PER_COLUMN = 262_144;
const MAX_CHANNELS = 16;
const FLOOR_DB = 140;

/** One channel's picture. A column keeps the loudest of its spectra, so a short call stays visible. */
class Picture {
  private readonly fft: FFT;
  private readonly taper: Float64Array;
  private readonly input: Float64Array;
  private readonly output: Float64Array;
  private readonly waveform: Float32Array;
  private readonly levels: Uint8Array;
  private readonly energy: Float64Array;

  constructor(
    width: number,
    private readonly window: number,
  ) {
    this.fft = new FFT(window);
    // A Hann window, scaled so that a full-scale sine has the power 1.
    this.taper = Float64Array.from(
      { length: window },
      (_, at) => (4 / window) * Math.sin((Math.PI * at) / window) ** 2,
    );
    this.input = new Float64Array(window);
    this.output = new Float64Array(2 * window);
    this.waveform = new Float32Array(2 * width);
    this.levels = new Uint8Array((width * window) / 2);
    this.energy = new Float64Array(window / 2);
  }

  addWaveform(column: number, samples: Float32Array): void {
    let [low, high] = [Infinity, -Infinity];
    for (let at = 0; at < samples.length; at++) {
      low = Math.min(low, samples[at] as number);
      high = Math.max(high, samples[at] as number);
    }
    this.waveform.set([low, high], 2 * column);
  }

  addSpectra(column: number, samples: Float32Array): void {
    const { window, input, output, taper, energy } = this;
    const loudest = new Float64Array(window / 2);
    const slack = samples.length - window;
    const steps = slack < window / 2 ? 0 : Math.ceil(slack / window);
    for (let step = 0; step <= steps; step++) {
      const from = Math.round(steps ? (slack * step) / steps : slack / 2);
      for (let at = 0; at < window; at++) input[at] = (samples[from + at] as number) * (taper[at] as number);
      this.fft.realTransform(output, input);
      for (let bin = 0; bin < loudest.length; bin++) {
        const power = (output[2 * bin] as number) ** 2 + (output[2 * bin + 1] as number) ** 2;
        if (power > (loudest[bin] as number)) loudest[bin] = power;
      }
    }
    for (let bin = 0; bin < loudest.length; bin++) {
      const power = loudest[bin] as number;
      energy[bin] = (energy[bin] as number) + power;
      this.levels[column * loudest.length + bin] = Math.max(
        0,
        Math.min(255, Math.round(255 * (1 + (10 * Math.log10(power)) / FLOOR_DB))),
      );
    }
  }

  view(rate: number): ChannelView {
    // The window spreads a constant offset over the two lowest bins.
    const strongest = Math.max(...this.energy.subarray(2));
    return {
      waveform: toBase64(this.waveform),
      spectrogram: toBase64(this.levels),
      peak: Math.max(...this.waveform.map(Math.abs)),
      strongestHz: strongest > 0 ? (this.energy.indexOf(strongest, 2) * rate) / this.window : 0,
    };
  }
}

export function drawSpectrogram(
  params: Parsed<'preview.spectrogram'>,
): Promise<Result<'preview.spectrogram'>> {
  const { start, width, window } = params;
  return withFile(params, async (file) => {
    const sound = await openSound(file);
    const span = Math.min(params.end, sound.length) - start;
    if (span < 1) throw new LadingError('bad-params', `${file.name} has no samples in this range.`);
    const pictures = Array.from(
      { length: Math.min(sound.channels, MAX_CHANNELS) },
      () => new Picture(width, window),
    );
    const isSparse = !!file.far && span * sound.channels > FAR_SAMPLES;
    const affordable = Math.min(
      MAX_PER_COLUMN,
      Math.max(
        window,
        Math.floor((isSparse ? FAR_SAMPLES / 4 / FAR_PLACES : SAMPLE_BUDGET / width) / sound.channels),
      ),
    );
    const sampled = isSparse || Math.ceil(span / width) > affordable;
    const alike = isSparse ? Math.ceil(width / FAR_PLACES) : 1;
    const edge = (column: number): number => start + Math.floor((span * column) / width);
    // Columns overlap, and going back in a FLAC file means searching it. So reads run forwards, in long blocks.
    let block = { start: 0, end: 0, channels: [] as Float32Array[] };
    for (let column = 0; column < width; column++) {
      const first = column - (column % alike);
      const own = Math.max(
        1,
        Math.min(
          edge(Math.min(width, first + alike)) - edge(first),
          sampled ? Math.max(window, affordable / 2) >> 0 : affordable,
        ),
      );
      const from = Math.max(0, edge(first) - window / 2);
      const to = from + own + window;
      if (to > block.end) {
        const count = sampled ? to - from : Math.max(to - from, 65_536);
        block = { start: from, end: from + count, channels: await sound.read(from, count) };
      }
      for (const [channel, picture] of pictures.entries()) {
        const part = (a: number, b: number): Float32Array =>
          (block.channels[channel] as Float32Array).subarray(a - block.start, b - block.start);
        picture.addWaveform(column, part(edge(first), edge(first) + own));
        picture.addSpectra(column, part(from, to));
      }
      if (column % 16 === 15) await letOthersRun();
      throwIfCancelled();
    }
    return { channels: pictures.map((picture) => picture.view(sound.rate)), bins: window / 2, sampled };
  });
}
