import type { Recording } from '@shared/contract/preview';
import { useEffect, useState } from 'react';
import { call } from '../../../engine/client';
import { showProblem } from '../../../ui/Dialog';
import { fromBase64, type PreviewProps } from '../viewer/parts';

export interface Span {
  start: number;
  end: number;
}

export interface Playing extends Span {
  /** 10 plays ten times slower, and so ten times lower. */
  slowdown: number;
  channel?: number;
  gain: number;
}

/** Web Audio plays nothing slower. */
export const LOWEST_RATE = 3000;
const HIGHEST_RATE = 192_000;
const SECONDS_AHEAD = 3;

/** Fetches a little ahead of what is heard, so a recording of any length starts at once. */
function usePlayer(
  { dataset, path, stream }: PreviewProps['file'],
  fileRate: number,
  playing: Playing | null,
  stop: (none: null) => void,
): number | null {
  const [position, setPosition] = useState<number | null>(null);
  useEffect(() => {
    if (!playing) return;
    const { start, end, channel } = playing;
    const rate = fileRate / playing.slowdown;
    // At the rate of the pieces, they join without a click.
    const context = new AudioContext({ sampleRate: Math.max(8000, Math.min(HIGHEST_RATE, rate)) });
    const volume = new GainNode(context, { gain: playing.gain });
    volume.connect(context.destination);
    const abandon = new AbortController();
    let queued = start;
    let queuedUntil = 0;
    let fetching = false;
    const queueMore = async (): Promise<void> => {
      const count = Math.min(end - queued, Math.ceil(rate), 500_000);
      const { samples } = await call(
        'preview.samples',
        { dataset, path, stream, start: queued, count, channel },
        { abandon: abandon.signal },
      );
      if (abandon.signal.aborted) return;
      const buffer = new AudioBuffer({ length: count, sampleRate: rate });
      buffer.copyToChannel(new Float32Array(fromBase64(samples).buffer), 0);
      const source = new AudioBufferSourceNode(context, { buffer });
      source.connect(volume);
      queuedUntil = Math.max(queuedUntil, context.currentTime);
      source.start(queuedUntil);
      queuedUntil += buffer.duration;
      queued += count;
      fetching = false;
    };
    const timer = setInterval(() => {
      const ahead = Math.max(0, queuedUntil - context.currentTime);
      setPosition(queued - ahead * rate);
      if (queued >= end && ahead === 0) stop(null);
      if (queued >= end || fetching || ahead > SECONDS_AHEAD) return;
      fetching = true;
      queueMore().catch((error) => {
        if (abandon.signal.aborted) return;
        stop(null);
        showProblem('This cannot be played', error);
      });
    }, 33);
    return () => {
      clearInterval(timer);
      abandon.abort();
      context.close();
      setPosition(null);
    };
  }, [dataset, path, stream, fileRate, playing, stop]);
  return position;
}

/** `position` is the sample being heard, or `null` in silence. */
export function usePlayback(
  file: PreviewProps['file'],
  { rate }: Recording,
): { position: number | null; isPlaying: boolean; play(playing: Playing | null): void } {
  const [playing, play] = useState<Playing | null>(null);
  return { position: usePlayer(file, rate, playing, play), isPlaying: playing !== null, play };
}
