import { FAR_SAMPLES, type Recording } from '@shared/contract/preview';
import { plural } from '@shared/format';
import { Play, Scan, Square, ZoomIn, ZoomOut } from 'lucide-react';
import { type ReactNode, useRef, useState } from 'react';
import { useQuery } from '../../../engine/use-query';
import { Button, IconButton } from '../../../ui/Button';
import { Notes, Picker, type PreviewProps, Read, useSteadyQuery } from '../viewer/parts';
import { Channels } from './Channels';
import { formatTime, kilohertz, ticks } from './drawing';
import { LOWEST_RATE, usePlayback } from './playback';
import { useZoom } from './zoom';

const SLOWDOWNS = [1, 2, 5, 10, 20];
const WINDOWS = [128, 256, 512, 1024, 2048] as const;
/** Above this rate a recording is made for what people cannot hear. */
const ULTRASOUND = 96_000;
const MAX_GAIN = 30;
const percent = (share: number): string => `${100 * share}%`;

function Player({ file, facts, full, recording }: PreviewProps & { recording: Recording }): ReactNode {
  const { rate, length } = recording;
  const area = useRef<HTMLDivElement>(null);
  // A file that is not here opens with its start, which is soon fetched.
  const first = file.stream ? Math.floor(FAR_SAMPLES / 2 / recording.channels) : length;
  const { span, dragged, scale, moveTo, onKeyDown, pointer } = useZoom(length, area, first);
  const [slowdown, setSlowdown] = useState(rate > ULTRASOUND ? 10 : 1);
  const [channel, setChannel] = useState('');
  const [window, setWindow] = useState<(typeof WINDOWS)[number]>(512);
  const { query, answered, busy } = useSteadyQuery('preview.spectrogram', {
    ...file,
    ...span,
    window,
    width: full ? 1400 : 480,
  });
  const { position, isPlaying, play } = usePlayback(file, recording);
  const count = span.end - span.start;
  const peak = Math.max(0, ...(query.data?.channels.map((view) => view.peak) ?? [1]));
  const toggle = (): void =>
    play(
      isPlaying
        ? null
        : {
            ...span,
            slowdown,
            channel: channel ? Number(channel) : undefined,
            gain: busy || query.data?.sampled ? 1 : Math.min(MAX_GAIN, 0.7 / peak),
          },
    );
  const marks = (
    <>
      {dragged && (
        <span
          className="channel-drag"
          style={{ left: percent(Math.min(...dragged)), width: percent(Math.abs(dragged[0] - dragged[1])) }}
        />
      )}
      {position !== null && (
        <span className="channel-playhead" style={{ left: percent((position - span.start) / count) }} />
      )}
    </>
  );
  const speeds = SLOWDOWNS.filter((factor) => rate / factor >= LOWEST_RATE).map(
    (factor): [string, string] => [`${factor}`, factor === 1 ? 'Real speed' : `${factor}× slower`],
  );
  const channels = Array.from({ length: recording.channels }, (_, at): [string, string] => [
    `${at}`,
    `Channel ${at + 1}`,
  ]);
  const notes = [
    ...recording.notes,
    ...(query.data?.sampled
      ? [
          'At this length the picture and its figures are made from samples, and can miss short sounds. Zoom in to see all.',
        ]
      : []),
    ...(query.data && query.data.channels.length < recording.channels
      ? [`The first ${query.data.channels.length} channels are shown.`]
      : []),
  ];
  return (
    <>
      <div className="row audio-tools">
        <Button small icon={isPlaying ? Square : Play} disabled={speeds.length === 0} onClick={toggle}>
          {isPlaying ? 'Stop' : 'Play'}
        </Button>
        <Picker
          label="Speed"
          value={`${slowdown}`}
          options={speeds}
          onChange={(value) => {
            play(null);
            setSlowdown(Number(value));
          }}
        />
        {full && channels.length > 1 && (
          <Picker
            label="Listen to"
            value={channel}
            options={[['', 'All channels'], ...channels]}
            onChange={(value) => {
              play(null);
              setChannel(value);
            }}
          />
        )}
        <span className="grow" />
        {full && (
          <Picker
            label="Spectrum window"
            value={`${window}`}
            options={WINDOWS.map((size) => [`${size}`, `Window of ${size}`])}
            onChange={(value) => setWindow(Number(value) as typeof window)}
          />
        )}
        <IconButton small icon={ZoomIn} label="Zoom in" onClick={() => scale(0.5)} />
        <IconButton
          small
          icon={ZoomOut}
          label="Zoom out"
          disabled={count === length}
          onClick={() => scale(2)}
        />
        <IconButton
          small
          icon={Scan}
          label="Show all"
          disabled={count === length}
          onClick={() => scale(length / count)}
        />
      </div>
      <div
        ref={area}
        role="application"
        className="channels"
        aria-label={`Sound of ${file.path}. Plus and minus zoom, the arrows move, and Space plays.`}
        aria-busy={busy}
        // biome-ignore lint/a11y/noNoninteractiveTabindex: it takes the keys that its label names
        tabIndex={0}
        {...pointer}
        onKeyDown={(event) => {
          if (event.key !== ' ') return onKeyDown(event);
          event.preventDefault();
          toggle();
        }}
      >
        <Read query={query} facts={facts}>
          {(picture) => <Channels {...{ picture, rate, span, marks }} drawn={answered ?? span} />}
        </Read>
      </div>
      <div className="time-axis muted numeric" aria-hidden>
        {ticks(span.start / rate, span.end / rate, full ? 12 : 4).map((time) => (
          <span key={time} style={{ left: percent((time * rate - span.start) / count) }}>
            {formatTime(time)}
          </span>
        ))}
      </div>
      {count < length && (
        <label className="preview-slider small muted numeric">
          {formatTime(span.start / rate, 4)} to {formatTime(span.end / rate, 4)}
          <input
            type="range"
            aria-label="Position"
            max={length - count}
            step={Math.ceil(count / 20)}
            value={span.start}
            onChange={(event) => moveTo(event.target.valueAsNumber)}
          />
        </label>
      )}
      <Notes notes={notes} />
    </>
  );
}

export default function AudioPreview(props: PreviewProps): ReactNode {
  return (
    <Read query={useQuery('preview.recording', props.file)} facts={props.facts}>
      {(recording) => (
        <>
          {recording.length > 0 ? (
            <Player {...props} recording={recording} />
          ) : (
            <Notes notes={['This recording holds no samples.']} />
          )}
          <p className="row muted small">
            <span className="grow">
              {[
                recording.format,
                plural(recording.channels, 'channel'),
                kilohertz(recording.rate, 3),
                `${recording.bits} bits`,
                formatTime(recording.length / recording.rate, 3),
              ].join(' · ')}
            </span>
            {props.full && 'Drag across a sound to zoom in on it'}
          </p>
        </>
      )}
    </Read>
  );
}
