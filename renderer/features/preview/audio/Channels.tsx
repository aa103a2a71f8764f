import type { Result } from '@shared/contract';
import type { ChannelView } from '@shared/contract/preview';
import {
  type CSSProperties,
  type PointerEvent,
  type ReactNode,
  useEffect,
  useMemo,
  useRef,
  useState,
} from 'react';
import { fromBase64 } from '../viewer/parts';
import { decibelsOf, drawSpectrogram, formatTime, kilohertz, waveformOutline } from './drawing';
import type { Span } from './playback';

interface Props {
  picture: Result<'preview.spectrogram'>;
  rate: number;
  /** What the picture covers. Until a new one arrives, it is stretched to fit `span`. */
  drawn: Span;
  span: Span;
  /** Drawn over each channel. */
  marks: ReactNode;
}

function Channel({
  number,
  view,
  levels,
  loudest,
  peak,
  picture,
  rate,
  drawn,
  span,
  marks,
}: Props & {
  number: number;
  view: ChannelView;
  levels: Uint8Array;
  loudest: number;
  peak: number;
}): ReactNode {
  const { bins } = picture;
  const canvas = useRef<HTMLCanvasElement>(null);
  const [pointed, setPointed] = useState('');
  useEffect(() => {
    if (canvas.current) drawSpectrogram(canvas.current, levels, bins, loudest);
  }, [levels, bins, loudest]);
  const outline = useMemo(
    () => waveformOutline(new Float32Array(fromBase64(view.waveform).buffer), peak),
    [view, peak],
  );
  const length = span.end - span.start;
  const stretch: CSSProperties = {
    transform: `translateX(${(100 * (drawn.start - span.start)) / length}%) scaleX(${(drawn.end - drawn.start) / length})`,
  };
  const point = (event: PointerEvent): void => {
    const box = event.currentTarget.getBoundingClientRect();
    const x = (event.clientX - box.left) / box.width;
    const bin = Math.min(bins - 1, Math.floor(((box.bottom - event.clientY) / box.height) * bins));
    const level = levels[Math.floor((x * levels.length) / bins) * bins + bin] ?? 0;
    setPointed(
      `${formatTime((drawn.start + x * (drawn.end - drawn.start)) / rate, 4)} · ${kilohertz((bin * rate) / 2 / bins)} · ${decibelsOf(level)} dB`,
    );
  };
  const summary =
    view.peak > 0
      ? `peak ${(20 * Math.log10(view.peak)).toFixed(1)} dB · strongest at ${kilohertz(view.strongestHz)}`
      : 'silent';
  return (
    <div className="channel" data-channel={number}>
      <p className="channel-title small clip">
        <strong>Channel {number}</strong> <span className="muted numeric">{pointed || summary}</span>
      </p>
      <div className="channel-axis muted" aria-hidden>
        {[4, 3, 2, 1, 0].map((quarter) => (
          <span key={quarter}>
            {quarter === 4 ? kilohertz(rate / 2) : Number(((rate * quarter) / 8000).toFixed(1))}
          </span>
        ))}
      </div>
      <div className="channel-plots">
        <svg
          style={stretch}
          viewBox={`0 -1.05 ${levels.length / bins} 2.1`}
          preserveAspectRatio="none"
          role="img"
          aria-label={`Waveform of channel ${number}`}
        >
          <path d={outline} />
        </svg>
        <canvas
          ref={canvas}
          style={stretch}
          role="img"
          aria-label={`Spectrogram of channel ${number}, up to ${kilohertz(rate / 2)}`}
          onPointerMove={point}
          onPointerLeave={() => setPointed('')}
        />
        {marks}
      </div>
    </div>
  );
}

/** All channels share their scales, so that levels can be compared between microphones. */
export function Channels(props: Props): ReactNode {
  const { channels } = props.picture;
  const { decoded, loudest } = useMemo(() => {
    const all = channels.map((view, index) => ({
      number: index + 1,
      view,
      levels: fromBase64(view.spectrogram),
    }));
    return {
      decoded: all,
      loudest: Math.max(...all.map(({ levels }) => levels.reduce((a, b) => Math.max(a, b), 0))),
    };
  }, [channels]);
  const peak = Math.max(...channels.map((view) => view.peak));
  return decoded.map((channel) => (
    <Channel key={channel.number} {...props} {...channel} loudest={loudest} peak={peak} />
  ));
}
