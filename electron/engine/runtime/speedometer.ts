const WINDOW_MS = 5000;

/** Bytes a second over the last few seconds, so that the time left follows the line's present speed. */
export class Speedometer {
  private readonly samples: { bytes: number; time: number }[] = [];

  sample(bytes: number, time: number): number {
    if (bytes === 0) this.samples.length = 0;
    this.samples.push({ bytes, time });
    while (time - (this.samples[1]?.time ?? time) > WINDOW_MS) this.samples.shift();
    const oldest = this.samples[0];
    return oldest && time > oldest.time
      ? Math.max(0, ((bytes - oldest.bytes) * 1000) / (time - oldest.time))
      : 0;
  }
}
