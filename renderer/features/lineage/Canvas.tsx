import type { Graph, GraphNode } from '@shared/contract/lineage';
import { Maximize, Minus, Plus } from 'lucide-react';
import {
  type KeyboardEvent,
  type MouseEvent,
  memo,
  type ReactNode,
  type RefObject,
  useEffect,
  useMemo,
  useRef,
  useState,
} from 'react';
import { services } from '../../shell/feature';
import { IconButton } from '../../ui/Button';
import { useCamera } from './camera';
import { type Layout, layOut, neighbourOf, relativesOf } from './layout';
import { isGroup, isRunNode, tagsOf } from './measure';
import { NodeShape } from './NodeShape';
import { select, unfold, useLineage } from './store';

const ZOOM_STEP = 1.25;
const KINDS = {
  run: 'Run',
  runs: 'Runs',
  batch: 'Batch',
  file: 'File',
  files: 'Files',
  container: 'Container',
  subdataset: 'Subdataset',
};

function nameOf(node: GraphNode): string {
  const inFolder = !isRunNode(node) && node.kind !== 'container' && node.note;
  const name = `${KINDS[node.kind]} ${inFolder ? `${node.note}/` : ''}${node.label}`;
  return [name, ...tagsOf(node).map(({ text }) => text)].join(', ');
}

function open(node: GraphNode): void {
  if (isGroup(node)) unfold(node.id);
  else if (node.files[0]) services.revealFile(node.files[0].path);
}

interface PictureProps {
  layout: Layout;
  lit: ReadonlySet<string> | null;
  selected: string | null;
  /** The node that Tab leads to. */
  cursor?: string;
  onHover(id: string | null): void;
}

const Picture = memo(
  ({ layout, lit, selected, cursor, onHover }: PictureProps): ReactNode => (
    <>
      {layout.edges
        .toSorted((a, b) => Number(a.stale) - Number(b.stale))
        .map(({ from, to, path, arrow, stale }) => (
          <g
            key={from + to}
            className="edge"
            data-stale={stale}
            data-dim={!!lit && !(lit.has(from) && lit.has(to))}
          >
            <path d={path} />
            <path className="arrow" d={arrow} />
          </g>
        ))}
      {layout.nodes.map((placed) => {
        const { node } = placed;
        return (
          // biome-ignore lint/a11y/useSemanticElements: SVG has no button
          <g
            key={node.id}
            role="button"
            className="node"
            data-kind={isRunNode(node) ? 'run' : node.kind}
            transform={`translate(${placed.x} ${placed.y})`}
            tabIndex={node.id === cursor ? 0 : -1}
            aria-pressed={node.id === selected}
            data-node={node.id}
            data-state={node.state}
            data-dim={!!lit && !lit.has(node.id)}
            onPointerEnter={() => onHover(node.id)}
            onPointerLeave={() => onHover(null)}
          >
            <title>{nameOf(node)}</title>
            <NodeShape {...placed} />
          </g>
        );
      })}
    </>
  ),
);

interface CanvasProps {
  graph: Graph;
  /** The nodes that a search found. */
  found?: string[];
  picture: RefObject<SVGGElement | null>;
}

export function Canvas({ graph, found, picture }: CanvasProps): ReactNode {
  const layout = useMemo(() => layOut(graph), [graph]);
  const frame = useRef<HTMLDivElement>(null);
  const camera = useCamera(frame, layout);
  const selected = useLineage((lineage) => lineage.selected);
  const [hovered, setHovered] = useState<string | null>(null);
  const [focused, setFocused] = useState<string>();
  const find = (id?: string | null): Layout['nodes'][number] | undefined =>
    layout.nodes.find(({ node }) => node.id === id);
  const pointed = (find(hovered) ?? find(selected))?.node.id;
  const lit = useMemo(
    () => (found ? new Set(found) : pointed ? relativesOf(pointed, layout.edges) : null),
    [found, pointed, layout],
  );
  const cursor = find(focused) ?? layout.nodes[0];
  const wanted = find(found?.[0] ?? selected);
  // biome-ignore lint/correctness/useExhaustiveDependencies: only a new choice moves the camera
  useEffect(() => wanted && camera.reveal(wanted), [wanted]);

  const onKeyDown = (event: KeyboardEvent): void => {
    if (!cursor || event.ctrlKey || event.metaKey) return;
    const next = neighbourOf(layout, cursor, event.key);
    const actions: Record<string, () => void> = {
      Enter: () => (selected === cursor.node.id ? open(cursor.node) : select(cursor.node.id)),
      ' ': () => select(cursor.node.id),
      Escape: () => select(null),
      '+': () => camera.zoom(ZOOM_STEP),
      '=': () => camera.zoom(ZOOM_STEP),
      '-': () => camera.zoom(1 / ZOOM_STEP),
      '0': camera.fit,
    };
    if (next) {
      frame.current
        ?.querySelector<SVGElement>(`[data-node="${next.node.id}"]`)
        ?.focus({ preventScroll: true });
      camera.reveal(next);
      if (selected) select(next.node.id);
    } else if (actions[event.key]) actions[event.key]?.();
    else return;
    event.preventDefault();
  };
  // The first click of two opens the details, which moves the node from under the pointer.
  const clicked = useRef<GraphNode>(undefined);
  const onClick = ({ target, detail }: MouseEvent): void => {
    if (detail < 2) {
      clicked.current = find((target as Element).closest<SVGElement>('.node')?.dataset.node)?.node;
      if (clicked.current) select(clicked.current.id);
    } else if (clicked.current) open(clicked.current);
    else camera.fit();
  };
  const { x, y, scale } = camera;
  const grid = 22 * scale * (scale < 0.5 ? 4 : 1);
  return (
    <div
      className="canvas"
      ref={frame}
      style={{ backgroundPosition: `${x}px ${y}px`, backgroundSize: `${grid}px ${grid}px` }}
    >
      {/* biome-ignore lint/a11y/useSemanticElements: it is a picture */}
      <svg
        role="group"
        aria-label="Lineage graph"
        onKeyDown={onKeyDown}
        onFocus={({ target }) => setFocused(target.dataset.node)}
        onPointerDown={({ target, currentTarget, pointerId }) => {
          if (!(target as Element).closest('.node')) currentTarget.setPointerCapture(pointerId);
        }}
        onPointerMove={(event) =>
          event.currentTarget.hasPointerCapture(event.pointerId) && camera.drag(event)
        }
        onClick={onClick}
      >
        <g transform={`translate(${x} ${y}) scale(${scale})`}>
          <g ref={picture}>
            <Picture
              layout={layout}
              lit={lit}
              selected={selected}
              cursor={cursor?.node.id}
              onHover={setHovered}
            />
          </g>
        </g>
      </svg>
      <div className="canvas-zoom">
        <IconButton small icon={Minus} label="Zoom out" onClick={() => camera.zoom(1 / ZOOM_STEP)} />
        <span className="muted small numeric">{Math.round(scale * 100)}%</span>
        <IconButton small icon={Plus} label="Zoom in" onClick={() => camera.zoom(ZOOM_STEP)} />
        <IconButton small icon={Maximize} label="Fit to the window" onClick={camera.fit} />
      </div>
    </div>
  );
}
