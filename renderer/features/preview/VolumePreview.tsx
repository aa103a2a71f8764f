import type { Result } from '@shared/contract';
import type { Slice } from '@shared/contract/preview';
import { type PointerEvent, type ReactNode, useEffect, useRef, useState } from 'react';
import { Facts } from '../../ui/layout';
import { type PreviewProps, Read, rounded, spellScaled, useSteadyQuery } from './viewer/parts';
import { paintPixels } from './viewer/pixels';

type Volume = Result<'preview.slices'>;
type Point = Volume['at'];

/** For each view, the axes that run across and up, and the sides at its left, right and top. */
const VIEWS = [
  { name: 'Sagittal', fixed: 0, across: 1, up: 2, sides: 'PAS' },
  { name: 'Coronal', fixed: 1, across: 0, up: 2, sides: 'LRS' },
  { name: 'Axial', fixed: 2, across: 0, up: 1, sides: 'LRA' },
] as const;

function SliceView({
  view,
  slice,
  volume,
  at,
  onMove,
}: {
  view: (typeof VIEWS)[number];
  slice: Slice;
  volume: Volume;
  at: Point;
  onMove(at: Point): void;
}): ReactNode {
  const { name, fixed, across, up, sides } = view;
  const canvas = useRef<HTMLCanvasElement>(null);
  useEffect(() => paintPixels(canvas.current, slice), [slice]);
  const lengths = volume.size.map((side, axis) => side * (volume.spacing[axis] ?? 1));
  const share = (axis: number): string => `${(100 * (lengths[axis] ?? 1)) / Math.max(...lengths)}%`;
  const move = (changes: Record<number, number>): void =>
    onMove(
      at.map((old, axis) =>
        Math.max(0, Math.min((volume.size[axis] ?? 1) - 1, Math.floor(changes[axis] ?? old))),
      ) as Point,
    );
  const point = (event: PointerEvent): void => {
    if (event.buttons !== 1) return;
    event.currentTarget.setPointerCapture(event.pointerId);
    const box = event.currentTarget.getBoundingClientRect();
    move({
      [across]: ((event.clientX - box.left) / box.width) * slice.width,
      [up]: ((box.bottom - event.clientY) / box.height) * slice.height,
    });
  };
  return (
    <div className="stack tight">
      <div className="slice">
        <div
          className="slice-image"
          style={{ width: share(across), height: share(up) }}
          onPointerDown={point}
          onPointerMove={point}
        >
          <canvas
            ref={canvas}
            width={slice.width}
            height={slice.height}
            role="img"
            aria-label={`${name} view`}
          />
          <span
            className="slice-line upright"
            style={{ left: `${(100 * (at[across] + 0.5)) / slice.width}%` }}
          />
          <span
            className="slice-line level"
            style={{ bottom: `${(100 * (at[up] + 0.5)) / slice.height}%` }}
          />
        </div>
        {volume.orientation &&
          [...sides].map((side) => (
            <span key={side} className="slice-side" data-side={sides.indexOf(side)}>
              {side}
            </span>
          ))}
      </div>
      <label className="preview-slider small muted">
        {name}
        <input
          type="range"
          aria-label={`${name} slice`}
          max={volume.size[fixed] - 1}
          value={at[fixed]}
          onChange={(event) => move({ [fixed]: event.target.valueAsNumber })}
        />
      </label>
    </div>
  );
}

export default function VolumePreview({ file, facts }: PreviewProps): ReactNode {
  const [at, setAt] = useState<Point>();
  const [number, setNumber] = useState(0);
  const { query, busy } = useSteadyQuery('preview.slices', { ...file, at, volume: number });
  const slider = (volumes: number): ReactNode =>
    volumes > 1 && (
      <label className="preview-slider small muted numeric">
        Volume {number + 1} of {volumes}
        <input
          type="range"
          aria-label="Volume"
          max={volumes - 1}
          value={number}
          onChange={(event) => setNumber(event.target.valueAsNumber)}
        />
      </label>
    );
  return (
    <>
      <Read query={query} facts={facts}>
        {(volume) => (
          <>
            <div className="slices" aria-busy={busy}>
              {VIEWS.map((view) => {
                const slice = volume.slices[view.fixed];
                return (
                  slice && (
                    <SliceView
                      key={view.name}
                      {...{ view, slice, volume }}
                      at={at ?? volume.at}
                      onMove={setAt}
                    />
                  )
                );
              })}
            </div>
            {slider(volume.volumes)}
            <Facts
              facts={{
                Value: (
                  <span className="numeric">
                    <strong>{volume.value}</strong> at voxel {volume.voxel.join(', ')}
                  </span>
                ),
                Scaled: volume.scaled && spellScaled(volume.scaled),
                Position:
                  volume.orientation &&
                  `${volume.world.map((part) => rounded(part)).join(', ')} ${volume.unit}`,
                Voxels: `${volume.shape.join(' × ')}, each ${volume.voxelSize.map((side) => rounded(side)).join(' × ')} ${volume.unit}`,
                Stored: `${volume.format}, ${volume.type}, ${volume.orientation ?? 'no orientation: left and right are unknown'}`,
                Greys: volume.range.map((end) => rounded(end)).join(' to '),
                Description: volume.description || null,
              }}
            />
          </>
        )}
      </Read>
      {query.state === 'failed' && number > 0 && (
        <button type="button" className="link" onClick={() => setNumber(0)}>
          Back to the first volume
        </button>
      )}
    </>
  );
}
