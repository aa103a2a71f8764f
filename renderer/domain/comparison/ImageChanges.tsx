import type { ComparedFile } from '@shared/contract/changes';
import { formatNumber } from '@shared/format';
import { type CSSProperties, type ReactNode, useState } from 'react';
import { useQuery } from '../../engine/use-query';
import { Loading, Notice, ProblemNotice } from '../../ui/status';
import { useMeasured } from '../use-measured';

type Pair<T> = [before: T, after: T];

interface Picture {
  name: string;
  url: string;
  width: number;
  height: number;
}

/** A smaller image is enlarged to this width, so that there is something to swipe. */
const NARROWEST = 320;

const captionOf = ({ name, width, height }: Picture): string =>
  `${name} · ${formatNumber(width)} × ${formatNumber(height)}`;

/** Both are drawn at one scale from the top left corner, so that a change of size shows. */
function Pictures({ pictures, swipe }: { pictures: Pair<Picture>; swipe: boolean }): ReactNode {
  const [share, setShare] = useState(50);
  const [before, after] = pictures;
  const width = Math.max(1, before.width, after.width);
  const height = Math.max(1, before.height, after.height);
  const frame = {
    aspectRatio: `${width} / ${height}`,
    maxWidth: `min(${Math.max(NARROWEST, width)}px, ${(62 * width) / height}vh)`,
    imageRendering: width < NARROWEST ? 'pixelated' : undefined,
  } satisfies CSSProperties;
  const draw = (picture: Picture): ReactNode => (
    <img
      src={picture.url}
      alt={picture.name}
      style={{ width: `${((picture.width || width) / width) * 100}%` }}
    />
  );
  if (!swipe)
    return (
      <div className="side-by-side">
        {pictures.map((picture) => (
          <figure key={picture.name} className="stack tight">
            <figcaption className="muted small clip">{captionOf(picture)}</figcaption>
            <div className="compared-image" style={frame}>
              <div>{draw(picture)}</div>
            </div>
          </figure>
        ))}
      </div>
    );
  return (
    <figure className="swipe stack tight" style={{ maxWidth: `max(${NARROWEST}px, ${frame.maxWidth})` }}>
      <figcaption className="row muted small">
        <span className="grow clip">{captionOf(before)}</span>
        <span className="clip">{captionOf(after)}</span>
      </figcaption>
      <div className="compared-image" style={frame}>
        <div>{draw(before)}</div>
        <div style={{ clipPath: `inset(0 0 0 ${share}%)` }}>{draw(after)}</div>
        <input
          type="range"
          aria-label={`Swipe between ${before.name} and ${after.name}`}
          value={share}
          onChange={({ target }) => setShare(target.valueAsNumber)}
        />
        <span className="swipe-line" style={{ left: `${share}%` }} />
      </div>
    </figure>
  );
}

interface Props {
  names: Pair<string>;
  swipe: boolean;
}

function Measured({ urls, names, swipe }: Props & { urls: Pair<string> }): ReactNode {
  const sizes = [useMeasured(urls[0]), useMeasured(urls[1])];
  const pictures: Picture[] = [];
  for (const [at, size] of sizes.entries()) {
    if (!size) return <Loading />;
    if ('message' in size) return <Notice>{`${names[at]}: ${size.message}`}</Notice>;
    pictures.push({ ...size, name: names[at] ?? '', url: urls[at] ?? '' });
  }
  return <Pictures pictures={pictures as Pair<Picture>} swipe={swipe} />;
}

const named = ({ stamp: _, ...file }: ComparedFile): Omit<ComparedFile, 'stamp'> => file;

/** Two versions of an image: side by side, or one over the other with an edge that is dragged. */
export function ImageChanges({
  before,
  after,
  ...props
}: Props & Record<'before' | 'after', ComparedFile>): ReactNode {
  const [old, now] = [useQuery('preview.image', named(before)), useQuery('preview.image', named(after))];
  if (old.state === 'failed') return <ProblemNotice heading={props.names[0]} problem={old.problem} />;
  if (now.state === 'failed') return <ProblemNotice heading={props.names[1]} problem={now.problem} />;
  return old.data && now.data ? <Measured urls={[old.data.url, now.data.url]} {...props} /> : <Loading />;
}
