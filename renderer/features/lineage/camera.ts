import { type PointerEvent, type RefObject, useCallback, useEffect, useLayoutEffect, useState } from 'react';
import type { Box } from './measure';

interface Position {
  x: number;
  y: number;
  scale: number;
}

const SCALES = { least: 0.05, readable: 0.5, fitted: 1.1, most: 2.5 };
const EDGE = 32;

export interface Camera extends Position {
  fit(): void;
  zoom(by: number): void;
  reveal(box: Box): void;
  drag(event: PointerEvent): void;
}

function zoomed({ x, y, scale }: Position, by: number, atX: number, atY: number): Position {
  const next = Math.min(SCALES.most, Math.max(SCALES.least, scale * by));
  return { scale: next, x: atX - ((atX - x) * next) / scale, y: atY - ((atY - y) * next) / scale };
}

/** Pan and zoom. Until the user moves it, the picture stays fitted to its frame, as far as it is readable. */
export function useCamera(
  frame: RefObject<HTMLElement | null>,
  picture: { width: number; height: number },
): Camera {
  const [size, setSize] = useState({ width: 0, height: 0 });
  const [moved, setMoved] = useState<{ of: string; to: Position }>();
  const of = `${picture.width} ${picture.height}`;
  const whole = Math.max(
    SCALES.least,
    Math.min(SCALES.fitted, size.width / picture.width, size.height / picture.height),
  );
  const centred = (scale: number): Position => ({
    scale,
    x: (size.width - picture.width * scale) / 2,
    y: Math.max(0, (size.height - picture.height * scale) / 2),
  });
  const scale = Math.max(SCALES.readable, whole);
  const position = moved?.of === of ? moved.to : centred(scale);
  const { x, y } = position;
  const move = useCallback(
    (change: (from: Position) => Position): void =>
      setMoved((last) => ({ of, to: change(last?.of === of ? last.to : { x, y, scale }) })),
    [of, x, y, scale],
  );

  useLayoutEffect(() => {
    const element = frame.current;
    if (!element) return;
    const measure = (): void => setSize({ width: element.clientWidth, height: element.clientHeight });
    const observer = new ResizeObserver(measure);
    measure();
    observer.observe(element);
    return () => observer.disconnect();
  }, [frame]);

  // React's own wheel listener is passive, and could not keep a pinch from zooming the page.
  useEffect(() => {
    const element = frame.current;
    const onWheel = (event: WheelEvent): void => {
      event.preventDefault();
      const { left = 0, top = 0 } = element?.getBoundingClientRect() ?? {};
      const by = Math.exp(-Math.max(-30, Math.min(30, event.deltaY)) / 120);
      move((from) =>
        event.ctrlKey || event.metaKey
          ? zoomed(from, by, event.clientX - left, event.clientY - top)
          : { ...from, x: from.x - event.deltaX, y: from.y - event.deltaY },
      );
    };
    element?.addEventListener('wheel', onWheel, { passive: false });
    return () => element?.removeEventListener('wheel', onWheel);
  }, [frame, move]);

  const shift = (start: number, length: number, room: number): number =>
    start < 0 ? EDGE - start : start + length > room ? room - EDGE - start - length : 0;
  return {
    ...position,
    fit: () => setMoved(whole < scale ? { of, to: centred(whole) } : undefined),
    zoom: (by) => move((from) => zoomed(from, by, size.width / 2, size.height / 2)),
    reveal(box) {
      const dx = shift(x + box.x * position.scale, box.width * position.scale, size.width);
      const dy = shift(y + box.y * position.scale, box.height * position.scale, size.height);
      if (dx || dy) move((from) => ({ ...from, x: from.x + dx, y: from.y + dy }));
    },
    drag({ buttons, movementX, movementY }) {
      if (buttons === 1) move((from) => ({ ...from, x: from.x + movementX, y: from.y + movementY }));
    },
  };
}
