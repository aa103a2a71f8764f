import { Graph as Dagre, layout } from '@dagrejs/dagre';
import type { Graph, GraphEdge } from '@shared/contract/lineage';
import { type Box, isGroup, isRunNode, measure, type PlacedNode } from './measure';

export const MARGIN = 24;
const PORT_SPACING = 30;

export interface Layout {
  width: number;
  height: number;
  nodes: PlacedNode[];
  edges: (GraphEdge & { path: string; arrow: string })[];
}

type Point = [x: number, y: number];

/** Leaves and arrives straight down. */
function curveThrough([first = [0, 0], ...others]: Point[]): string {
  let [lastX, lastY] = first;
  let path = `M${lastX} ${lastY}`;
  for (const [x, y] of others) {
    const middle = (lastY + y) / 2;
    path += `C${lastX} ${middle} ${x} ${middle} ${x} ${y}`;
    [lastX, lastY] = [x, y];
  }
  return path;
}

const centreOf = ({ x, width }: Box): number => x + width / 2;

function arrange(placed: Map<string, PlacedNode>, edges: GraphEdge[], wanted?: Map<string, number>): Dagre {
  const dagre = new Dagre();
  dagre.setGraph({ ranksep: 50, nodesep: 34, edgesep: 16, marginx: MARGIN, marginy: MARGIN });
  for (const [id, { width, height }] of placed) dagre.setNode(id, { width, height });
  for (const { from, to } of edges) dagre.setEdge(from, to, {});
  layout(dagre, wanted && { customOrder: (rows) => orderBy(rows, wanted) });
  return dagre;
}

/** Orders each row by the wanted x. The points that dagre has put along an edge follow a straight line. */
function orderBy(rows: Dagre, wanted: Map<string, number>): void {
  const xOf = (id: string): number => {
    const { edgeObj, rank } = rows.node(id);
    if (!edgeObj) return wanted.get(id) ?? 0;
    const [top, bottom] = [rows.node(edgeObj.v).rank, rows.node(edgeObj.w).rank];
    return xOf(edgeObj.v) + ((xOf(edgeObj.w) - xOf(edgeObj.v)) * (rank - top)) / (bottom - top);
  };
  const filled = new Map<number, number>();
  for (const { node } of rows
    .nodes()
    .map((id) => ({ node: rows.node(id), x: xOf(id) }))
    .sort((a, b) => a.x - b.x)) {
    node.order = filled.get(node.rank) ?? 0;
    filled.set(node.rank, node.order + 1);
  }
}

/** Inputs above, results below. */
export function layOut({ nodes, edges }: Pick<Graph, 'nodes' | 'edges'>): Layout {
  const mono = getComputedStyle(document.documentElement).getPropertyValue('--mono');
  const placed = new Map(nodes.map((node) => [node.id, measure(node, mono)]));
  // dagre's own order leaves needless crossings at shared files, so each file is then moved between its runs.
  const draft = arrange(placed, edges);
  const wanted = nodes.map((node): [string, number] => {
    const around = (!isRunNode(node) && draft.neighbors(node.id)) || [];
    const ids = around.length > 0 ? around : [node.id];
    return [
      node.id,
      ids.reduce((sum, id) => sum + draft.node(id).x, 0) / ids.length + draft.node(node.id).x / 1e6,
    ];
  });
  const dagre = arrange(placed, edges, new Map(wanted));
  for (const [id, box] of placed) {
    const { x, y } = dagre.node(id);
    Object.assign(box, { x: Math.round(x - box.width / 2), y: Math.round(y - box.height / 2) });
  }
  const routes = edges.flatMap((edge) => {
    const [from, to] = [placed.get(edge.from), placed.get(edge.to)];
    if (!from || !to) return [];
    const points: { x: number; y: number }[] = dagre.edge(edge.from, edge.to).points.slice(1, -1);
    // Every other point lies on a row of nodes, in the gap that was kept for this edge.
    const gaps = points.filter((_, index) => index % 2 === 1);
    const passes = gaps.flatMap(({ x, y }): Point[] =>
      [-20, 20].map((dy) => [Math.round(x), Math.round(y + dy)]),
    );
    const start: Point = [centreOf(from), from.y + from.height + (isGroup(from.node) ? 8 : 0)];
    return [{ edge, to, way: [start, ...passes], last: (passes.at(-1) ?? start)[0] }];
  });
  routes.sort((a, b) => a.last - b.last);
  const routed = routes.map((route) => {
    const { edge, to, way } = route;
    const arriving = routes.filter((other) => other.to === to);
    const spacing = Math.min(PORT_SPACING, (to.width * 0.45) / arriving.length);
    const port = Math.round(centreOf(to) + (arriving.indexOf(route) - (arriving.length - 1) / 2) * spacing);
    const x = Math.abs(port - route.last) < spacing / 3 ? route.last : port;
    return { ...edge, path: curveThrough([...way, [x, to.y - 7]]), arrow: `M${x} ${to.y - 1.5}l-3.5 -6h7z` };
  });
  const { width = 0, height = 0 } = dagre.graph();
  return { width, height, nodes: [...placed.values()].sort((a, b) => a.y - b.y || a.x - b.x), edges: routed };
}

/** The node itself, all that is behind it, and all that follows from it. */
export function relativesOf(id: string, edges: GraphEdge[]): Set<string> {
  const follow = (near: 'from' | 'to', far: 'from' | 'to'): Set<string> => {
    const found = new Set([id]);
    for (const one of found) for (const edge of edges) if (edge[near] === one) found.add(edge[far]);
    return found;
  };
  return new Set([...follow('from', 'to'), ...follow('to', 'from')]);
}

/** Where an arrow key leads: along an edge for up and down, and along the row for left and right. */
export function neighbourOf({ nodes, edges }: Layout, at: PlacedNode, key: string): PlacedNode | undefined {
  const joined = (from: PlacedNode, to: PlacedNode): boolean =>
    edges.some((edge) => edge.from === from.node.id && edge.to === to.node.id);
  const inRow = (other: PlacedNode): boolean => Math.abs(other.y - at.y) < 20;
  const tests: Record<string, (other: PlacedNode) => boolean> = {
    ArrowUp: (other) => joined(other, at),
    ArrowDown: (other) => joined(at, other),
    ArrowLeft: (other) => inRow(other) && other.x < at.x,
    ArrowRight: (other) => inRow(other) && other.x > at.x,
  };
  const distance = (other: PlacedNode): number => Math.hypot(centreOf(other) - centreOf(at), other.y - at.y);
  return nodes.filter(tests[key] ?? (() => false)).sort((a, b) => distance(a) - distance(b))[0];
}
