import { setImmediate as letOthersRun } from 'node:timers/promises';
import type { Parsed, Result } from '@shared/contract';
import { type ChannelView, FAR_SAMPLES } from '@shared/contract/preview';
import { LadingError } from '@shared/errors';
import type { Sound } from '../../formats/audio/sound';
import { Spectrum, Strongest } from '../../formats/audio/spectrum';
import { toBase64 } from '../../formats/bytes';
import { withFile } from '../../operations/preview/with-file';
import { throwIfCancelled } from '../../runtime/task';
import { openSound } from './recording';

/** The samples read for one picture, over all channels: 31 seconds of stereo at 192 kHz. */
const SAMPLE_BUDGET = 12e6;
/** A longer part of a file that is not here is drawn from this many places, since each takes a request. */
const FAR_PLACES = 40;
/** The strongest frequency of a part beyond the budget is that of so many places. */
const LONG_PLACES = 500;
const MAX_PER_COLUMN = 262_144;
const MAX_CHANNELS = 16;
const FLOOR_DB = 140;

/** One channel's picture. A column keeps the loudest of its spectra, so a short call stays visible. */
class Picture {
  private readonly spectrum: Spectrum;
  private readonly waveform: Float32Array;
  private readonly levels: Uint8Array;
  readonly strongest = new Strongest();

  constructor(width: number, window: number) {
    this.spectrum = new Spectrum(window);
    this.waveform = new Float32Array(2 * width);
    this.levels = new Uint8Array((width * window) / 2);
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
    const window = this.spectrum.size;
    const loudest = new Float64Array(window / 2);
    const slack = samples.length - window;
    const steps = slack < window / 2 ? 0 : Math.ceil(slack / window);
    for (let step = 0; step <= steps; step++) {
      const from = Math.round(steps ? (slack * step) / steps : slack / 2);
      const powers = this.spectrum.of(samples, from);
      for (let bin = 0; bin < loudest.length; bin++) {
        const power = powers[bin] as number;
        if (power > (loudest[bin] as number)) loudest[bin] = power;
      }
    }
    for (let bin = 0; bin < loudest.length; bin++) {
      const power = loudest[bin] as number;
      this.levels[column * loudest.length + bin] = Math.max(
        0,
        Math.min(255, Math.round(255 * (1 + (10 * Math.log10(power)) / FLOOR_DB))),
      );
    }
  }

  view(rate: number): ChannelView {
    return {
      waveform: toBase64(this.waveform),
      spectrogram: toBase64(this.levels),
      peak: Math.max(...this.waveform.map(Math.abs)),
      strongestHz: this.strongest.hertz(rate),
    };
  }
}

/** Gives `strongest` its samples where the picture is not made from all. Which they are does not depend on its width. */
async function listen(
  sound: Sound,
  pictures: Picture[],
  { start, span, places, each }: { start: number; span: number; places: number; each: number },
): Promise<void> {
  const edge = (place: number): number => start + Math.floor((span * place) / places);
  for (let place = 0; place < places; place++) {
    const channels = await sound.read(edge(place), Math.min(each, edge(place + 1) - edge(place)));
    for (const [channel, { strongest }] of pictures.entries())
      strongest.add(channels[channel] as Float32Array);
    await letOthersRun();
    throwIfCancelled();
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
    const isLong = isSparse || span * sound.channels > SAMPLE_BUDGET;
    const sampled = isLong || Math.ceil(span / width) > affordable;
    const places = isSparse ? FAR_PLACES : width;
    const edge = (place: number): number => start + Math.floor((span * place) / places);
    if (sampled) {
      const each = isSparse ? FAR_SAMPLES / 8 / FAR_PLACES : SAMPLE_BUDGET / 4 / LONG_PLACES;
      await listen(sound, pictures, {
        start,
        span,
        places: isSparse ? FAR_PLACES : LONG_PLACES,
        each: isLong ? Math.floor(each / sound.channels) : span,
      });
    }
    // Columns overlap, and going back in a FLAC file means searching it. So reads run forwards, in long blocks.
    let block = { start: 0, end: 0, channels: [] as Float32Array[] };
    for (let column = 0; column < width; column++) {
      const first = Math.floor((column * places) / width);
      const own = Math.max(
        1,
        Math.min(edge(first + 1) - edge(first), sampled ? Math.max(window, affordable / 2) >> 0 : affordable),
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
        if (!sampled) picture.strongest.add(part(edge(first), edge(first + 1)));
        picture.addSpectra(column, part(from, to));
      }
      if (column % 16 === 15) await letOthersRun();
      throwIfCancelled();
    }
    return { channels: pictures.map((picture) => picture.view(sound.rate)), bins: window / 2, sampled };
  });
}
