import type { Recording } from '@shared/contract/preview';

export interface Sound extends Recording {
  /** `count` samples of each channel, from -1 to 1. Beyond the end they are 0. */
  read(start: number, count: number): Promise<Float32Array[]>;
}

export function silence(channels: number, count: number): Float32Array[] {
  return Array.from({ length: channels }, () => new Float32Array(count));
}
