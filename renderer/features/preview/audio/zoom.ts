import { type KeyboardEvent, type PointerEvent, type RefObject, useEffect, useState } from 'react';
import type { Span } from './playback';

const FEWEST_SAMPLES = 64;

function fitted(start: number, count: number, length: number): Span {
  const size = Math.round(Math.min(length, Math.max(FEWEST_SAMPLES, count)));
  const first = Math.round(Math.max(0, Math.min(length - size, start)));
  return { start: first, end: first + size };
}

/** `anchor`, from 0 to 1, is the place in the span that stays still. */
function scaled({ start, end }: Span, factor: number, anchor: number, length: number): Span {
  const count = Math.max(FEWEST_SAMPLES, (end - start) * factor);
  return fitted(start + (end - start - count) * anchor, count, length);
}

/** Where across the plots an event is, from 0 to 1. */
function placeOf(area: Element, event: { clientX: number }): number {
  const box = (area.querySelector('.channel-plots') ?? area).getBoundingClientRect();
  return Math.max(0, Math.min(1, (event.clientX - box.left) / box.width));
}

interface Zoom {
  span: Span;
  /** The two ends of a drag, from 0 to 1. */
  dragged: [number, number] | null;
  scale(factor: number): void;
  moveTo(start: number): void;
  onKeyDown(event: KeyboardEvent): void;
  pointer: Record<'onPointerDown' | 'onPointerMove' | 'onPointerUp', (event: PointerEvent) => void>;
}

/** The part of a recording in view. Dragging, the keys and Ctrl with the wheel (which is also a pinch) change it. */
export function useZoom(length: number, area: RefObject<HTMLElement | null>, first = length): Zoom {
  const [span, setSpan] = useState({ start: 0, end: Math.min(first, length) });
  const [dragged, setDragged] = useState<[number, number] | null>(null);
  const count = span.end - span.start;
  const scale = (factor: number): void => setSpan(scaled(span, factor, 0.5, length));
  const moveTo = (start: number): void => setSpan(fitted(start, count, length));
  useEffect(() => {
    const element = area.current;
    if (!element) return;
    const onWheel = (event: WheelEvent): void => {
      const zooming = event.ctrlKey || event.metaKey;
      if (!zooming && Math.abs(event.deltaX) <= Math.abs(event.deltaY)) return;
      event.preventDefault();
      setSpan((old) =>
        zooming
          ? scaled(
              old,
              2 ** (Math.max(-50, Math.min(50, event.deltaY)) / 100),
              placeOf(element, event),
              length,
            )
          : fitted(
              old.start + ((old.end - old.start) * event.deltaX) / element.clientWidth,
              old.end - old.start,
              length,
            ),
      );
    };
    // React's own wheel listeners are passive, and could not keep the page from zooming.
    element.addEventListener('wheel', onWheel, { passive: false });
    return () => element.removeEventListener('wheel', onWheel);
  }, [area, length]);
  return {
    span,
    dragged,
    scale,
    moveTo,
    onKeyDown(event) {
      if (event.ctrlKey || event.metaKey) return;
      const factor = { '+': 0.5, '=': 0.5, '-': 2, '0': length / count }[event.key];
      const step = { ArrowLeft: -0.25, ArrowRight: 0.25 }[event.key];
      if (factor) scale(factor);
      else if (step) moveTo(span.start + step * count);
      else return;
      event.preventDefault();
    },
    pointer: {
      onPointerDown(event) {
        if (event.button !== 0 || !(event.target as Element).closest('.channel-plots')) return;
        event.currentTarget.setPointerCapture(event.pointerId);
        setDragged([placeOf(event.currentTarget, event), placeOf(event.currentTarget, event)]);
      },
      onPointerMove: (event) => dragged && setDragged([dragged[0], placeOf(event.currentTarget, event)]),
      onPointerUp(event) {
        if (!dragged) return;
        const ends = [dragged[0], placeOf(event.currentTarget, event)];
        const share = Math.max(...ends) - Math.min(...ends);
        if (share > 0.005) setSpan(fitted(span.start + Math.min(...ends) * count, share * count, length));
        setDragged(null);
      },
    },
  };
}
