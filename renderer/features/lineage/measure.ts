import type { GraphNode } from '@shared/contract/lineage';
import { formatNumber, plural } from '@shared/format';

/** From a node's left edge to its text. */
export const TEXT_AT = 46;
const PADDING = 14;
const WIDEST_TEXT = { run: 220, file: 170 };

export interface Box {
  x: number;
  y: number;
  width: number;
  height: number;
}

export interface PlacedNode extends Box {
  node: GraphNode;
  label: string;
  note: string;
  tags: { text: string; tone: 'warn' | 'plain' | 'accent'; width: number }[];
}

export const isRunNode = ({ kind }: GraphNode): boolean =>
  kind === 'run' || kind === 'runs' || kind === 'batch';
export const isGroup = ({ kind }: GraphNode): boolean =>
  kind === 'files' || kind === 'runs' || kind === 'batch';

const ruler = document.createElement('canvas').getContext('2d');

function widthOf(text: string, font: string): number {
  if (!ruler) return text.length * 7;
  ruler.font = font;
  return ruler.measureText(text).width;
}

/** SVG has no ellipsis of its own. A file's name keeps its end, where its type is. */
function shorten(whole: string, font: string, room: number, kept = 0): string {
  const text = [...whole.replace(/\s+/g, ' ')];
  if (text.length < 80 && widthOf(text.join(''), font) <= room) return text.join('');
  const cut = (length: number): string =>
    `${text
      .slice(0, length)
      .join('')
      .replace(/[ …]+$/, '')}…${text.slice(text.length - kept).join('')}`;
  let length = Math.min(60, text.length - kept);
  while (length > 1 && widthOf(cut(length), font) > room) length--;
  return cut(length);
}

export function tagsOf(node: GraphNode): Omit<PlacedNode['tags'][number], 'width'>[] {
  const { kind, count, state } = node;
  const amounts: Partial<Record<GraphNode['kind'], string>> = {
    runs: plural(count, 'run'),
    batch: `batch of ${formatNumber(count)}`,
    files: plural(count, 'file'),
    subdataset: count > 1 ? plural(count, 'subdataset') : undefined,
  };
  const amount = amounts[kind];
  const states = { stale: 'stale', earlier: 'changed since', missing: 'not installed', plain: '' };
  return [
    ...(amount ? [{ text: amount, tone: isRunNode(node) ? ('accent' as const) : ('plain' as const) }] : []),
    ...(states[state]
      ? [{ text: states[state], tone: state === 'missing' ? ('plain' as const) : ('warn' as const) }]
      : []),
  ];
}

export function measure(node: GraphNode, mono: string): PlacedNode {
  const run = isRunNode(node);
  const fonts = { label: `${run ? 600 : 500} 13px Inter`, note: run ? `10.5px ${mono}` : '11px Inter' };
  const room = WIDEST_TEXT[run ? 'run' : 'file'];
  const label = shorten(node.label, fonts.label, room, run ? 0 : 8);
  const note = shorten(node.note, fonts.note, room, run ? 0 : 10);
  const tags = tagsOf(node).map((tag) => ({
    ...tag,
    width: Math.ceil(widthOf(tag.text, '600 10px Inter')) + 14,
  }));
  const text = Math.max(widthOf(label, fonts.label), widthOf(note, fonts.note));
  const width = Math.max(
    TEXT_AT + text + PADDING,
    tags.reduce((sum, tag) => sum + tag.width + 4, 40),
  );
  return { node, label, note, tags, x: 0, y: 0, width: Math.ceil(width), height: run ? 52 : 46 };
}
