import type { Result } from '@shared/contract';
import type { GreyWindow } from '@shared/contract/preview';
import { formatNumber } from '@shared/format';
import { type KeyboardEvent, type PointerEvent, type ReactNode, useEffect, useRef, useState } from 'react';
import { Button } from '../../../ui/Button';
import { Facts } from '../../../ui/layout';
import { Loading, Notice } from '../../../ui/status';
import { type PreviewProps, ReadProblem, rounded, spellScaled, useSteadyQuery } from '../viewer/parts';
import { paintPixels } from '../viewer/pixels';

type Frame = Result<'preview.frame'>;
type Point = Frame['at'];

const STEPS: Record<string, Point> = {
  ArrowLeft: [-1, 0],
  ArrowRight: [1, 0],
  ArrowUp: [0, -1],
  ArrowDown: [0, 1],
};

function Pixels({ frame, at, onMove }: { frame: Frame; at?: Point; onMove(at: Point): void }): ReactNode {
  const { width, height, aspect, pixels } = frame;
  const canvas = useRef<HTMLCanvasElement>(null);
  useEffect(() => paintPixels(canvas.current, { width, height, pixels }), [width, height, pixels]);
  const [x, y] = at ?? frame.at;
  const within = (place: number, side: number): number => Math.max(0, Math.min(side - 1, Math.floor(place)));
  const move = (column: number, row: number): void => onMove([within(column, width), within(row, height)]);
  const point = (event: PointerEvent): void => {
    if (event.buttons !== 1) return;
    const box = event.currentTarget.getBoundingClientRect();
    move(((event.clientX - box.left) / box.width) * width, ((event.clientY - box.top) / box.height) * height);
  };
  const step = (event: KeyboardEvent): void => {
    const by = STEPS[event.key];
    if (!by) return;
    event.preventDefault();
    move(x + by[0], y + by[1]);
  };
  const shape = width / height / aspect;
  return (
    <div className="dicom-frame">
      <div
        className="slice-image"
        role="application"
        aria-label="Image. The arrows choose a pixel."
        // biome-ignore lint/a11y/noNoninteractiveTabindex: the arrows move in it
        tabIndex={0}
        style={{ width: `min(100cqw, ${100 * shape}cqh)`, height: `min(100cqh, ${100 / shape}cqw)` }}
        onPointerDown={point}
        onPointerMove={point}
        onKeyDown={step}
      >
        <canvas ref={canvas} width={width} height={height} />
        {at && <span className="slice-line upright" style={{ left: `${(100 * (x + 0.5)) / width}%` }} />}
        {at && <span className="slice-line level" style={{ top: `${(100 * (y + 0.5)) / height}%` }} />}
      </div>
    </div>
  );
}

function WindowSliders({
  range: [low, high],
  window,
  onChange,
}: Pick<Frame, 'range'> & { window: GreyWindow; onChange(window: GreyWindow): void }): ReactNode {
  const span = high - low || 1;
  const step = span > 200 ? 1 : 10 ** Math.floor(Math.log10(span / 200));
  const ends = { center: [Math.floor(low / step) * step, high], width: [step, 2 * span] };
  return (['center', 'width'] as const).map((part) => (
    <label key={part} className="preview-slider small muted numeric">
      <span className="dicom-label">
        {part === 'center' ? 'Level' : 'Window'} {rounded(window[part])}
      </span>
      <input
        type="range"
        aria-label={part === 'center' ? 'Level' : 'Window'}
        min={ends[part][0]}
        max={ends[part][1]}
        step={step}
        value={window[part]}
        onChange={(event) => onChange({ ...window, [part]: event.target.valueAsNumber })}
      />
    </label>
  ));
}

export function DicomImage({ file }: Pick<PreviewProps, 'file'>): ReactNode {
  const [number, setNumber] = useState(0);
  const [window, setWindow] = useState<GreyWindow>();
  const [at, setAt] = useState<Point>();
  const { query, busy } = useSteadyQuery('preview.frame', { ...file, frame: number, window, at });
  if (query.state === 'loading') return <Loading />;
  if (query.state === 'failed') {
    if (query.problem.sources) return <ReadProblem problem={query.problem} />;
    return (
      <Notice
        tone={query.problem.code === 'damaged-file' ? 'warn' : 'plain'}
        action={
          number > 0 && (
            <Button small onClick={() => setNumber(0)}>
              First frame
            </Button>
          )
        }
      >
        <p className="breaks">{query.problem.message}</p>
      </Notice>
    );
  }
  const frame = query.data;
  return (
    <div className="dicom-image" aria-busy={busy}>
      <Pixels frame={frame} at={at} onMove={setAt} />
      {frame.frames > 1 && (
        <label className="preview-slider small muted numeric">
          <span className="dicom-label">
            Frame {number + 1} of {formatNumber(frame.frames)}
          </span>
          <input
            type="range"
            aria-label="Frame"
            max={frame.frames - 1}
            value={number}
            onChange={(event) => setNumber(event.target.valueAsNumber)}
          />
        </label>
      )}
      {frame.window && (
        <WindowSliders range={frame.range} window={window ?? frame.window} onChange={setWindow} />
      )}
      <Facts
        facts={{
          Value: (
            <span className="numeric">
              <strong>{frame.value}</strong> at column {frame.at[0]}, row {frame.at[1]}
            </span>
          ),
          Scaled: frame.scaled && spellScaled(frame.scaled),
          Pixels: `${frame.width} × ${frame.height}, from ${frame.range.map((end) => rounded(end, 6)).join(' to ')}`,
        }}
      />
      {(frame.notes.length > 0 || window) && (
        <p className="muted small">
          {frame.notes.join(' ')}{' '}
          {window && (
            <button type="button" className="link" onClick={() => setWindow(undefined)}>
              Reset the window
            </button>
          )}
        </p>
      )}
    </div>
  );
}
