import FFT from 'fft.js';

/** The power at each frequency of `size` samples. With its Hann window, a full-scale sine has the power 1. */
export class Spectrum {
  private readonly fft: FFT;
  private readonly taper: Float64Array;
  private readonly input: Float64Array;
  private readonly output: Float64Array;
  private readonly powers: Float64Array;

  constructor(readonly size: number) {
    this.fft = new FFT(size);
    this.taper = Float64Array.from(
      { length: size },
      (_, at) => (4 / size) * Math.sin((Math.PI * at) / size) ** 2,
    );
    this.input = new Float64Array(size);
    this.output = new Float64Array(2 * size);
    this.powers = new Float64Array(size / 2);
  }

  /** Samples past the end are silence. The next call overwrites the result. */
  of(samples: Float32Array, from: number): Float64Array {
    const { size, input, output, taper, powers } = this;
    for (let at = 0; at < size; at++) input[at] = (samples[from + at] ?? 0) * (taper[at] as number);
    this.fft.realTransform(output, input);
    for (let bin = 0; bin < powers.length; bin++)
      powers[bin] = (output[2 * bin] as number) ** 2 + (output[2 * bin + 1] as number) ** 2;
    return powers;
  }
}

const SIZE = 1024;

/** Finds the frequency with the most energy in all the samples that it is given, in whatever portions. */
export class Strongest {
  private readonly spectrum = new Spectrum(SIZE);
  private readonly energy = new Float64Array(SIZE / 2);
  /** The windows overlap by half, so that a short call counts wherever it falls. */
  private readonly held = new Float32Array(SIZE);
  private filled = SIZE / 2;

  private step(): void {
    const powers = this.spectrum.of(this.held, 0);
    for (let bin = 0; bin < powers.length; bin++)
      this.energy[bin] = (this.energy[bin] as number) + (powers[bin] as number);
    this.held.copyWithin(0, SIZE / 2).fill(0, SIZE / 2);
    this.filled = SIZE / 2;
  }

  add(samples: Float32Array): void {
    for (let at = 0; at < samples.length; ) {
      const part = samples.subarray(at, at + SIZE - this.filled);
      this.held.set(part, this.filled);
      this.filled += part.length;
      at += part.length;
      if (this.filled === SIZE) this.step();
    }
  }

  /** Ends the sound. */
  hertz(rate: number): number {
    this.add(new Float32Array(SIZE));
    // The window spreads a constant offset over the two lowest bins.
    const most = Math.max(...this.energy.subarray(2));
    return most > 0 ? (this.energy.indexOf(most, 2) * rate) / SIZE : 0;
  }
}
