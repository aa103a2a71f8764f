import { type ReactNode, useId, useMemo, useRef } from 'react';
import {
  Group,
  type Layout,
  type LayoutChangedMeta,
  Panel,
  Separator,
  usePanelRef,
} from 'react-resizable-panels';
import { keepSizes, useSizes } from '../engine/window-state';
import './panes.css';

interface PanesProps {
  /** Under which the width is remembered. */
  id: string;
  /** What `pane` is, to follow "Resize", such as "the inspector". */
  label: string;
  /** The pane that keeps its width when the window is resized. Without it, `children` have all the room. */
  pane: ReactNode;
  side: 'start' | 'end';
  /** Of `pane`, in pixels, until the user drags it. */
  width: number;
  /** The other pane, which takes the rest. */
  children: ReactNode;
}

const NARROWEST = 200;
/** Any wider, and it would cover the scroll bar beside it. */
const GRIP = { fine: 7, coarse: 20 };

/**
 * Two panes side by side, with a line between them that the pointer and the arrow keys move, and that a double click
 * puts back. Each pane is one element that fills its room and scrolls by itself. In a narrow window they stack.
 */
export function Panes({ id, label, pane, side, width, children }: PanesProps): ReactNode {
  const paneId = useId();
  const group = useRef<HTMLDivElement>(null);
  const handle = usePanelRef();
  const hasPane = Boolean(pane);
  // biome-ignore lint/correctness/useExhaustiveDependencies: a pane that comes back has the width that it was left with
  const initial = useMemo(() => useSizes.getState()[id] ?? width, [id, width, hasPane]);

  const remember = (layout: Layout, { isUserInteraction }: LayoutChangedMeta): void => {
    const pixels = Math.round(((layout[paneId] ?? 0) / 100) * ((group.current?.clientWidth ?? 1) - 1));
    if (isUserInteraction && pixels > 0) keepSizes({ [id]: pixels });
  };
  const reset = (): void => {
    handle.current?.resize(width);
    keepSizes({ [id]: null });
  };
  const fixed = hasPane && (
    <Panel
      id={paneId}
      className="pane"
      panelRef={handle}
      defaultSize={initial}
      minSize={NARROWEST}
      groupResizeBehavior="preserve-pixel-size"
    >
      {pane}
    </Panel>
  );
  const line = hasPane && (
    <Separator
      className="pane-line"
      aria-label={`Resize ${label}`}
      disableDoubleClick
      onDoubleClick={reset}
    />
  );
  return (
    <Group className="panes" resizeTargetMinimumSize={GRIP} elementRef={group} onLayoutChanged={remember}>
      {side === 'start' && fixed}
      {side === 'start' && line}
      <Panel className="pane" minSize={NARROWEST}>
        {children}
      </Panel>
      {side === 'end' && line}
      {side === 'end' && fixed}
    </Group>
  );
}
