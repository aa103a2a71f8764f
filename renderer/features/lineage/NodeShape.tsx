import type { GraphNode } from '@shared/contract/lineage';
import { Container, Layers, Package, Play } from 'lucide-react';
import type { ReactNode } from 'react';
import { ItemIcon } from '../../domain/marks';
import { isGroup, isRunNode, type PlacedNode, TEXT_AT } from './measure';

const ICONS = { run: Play, runs: Play, batch: Layers, container: Container, subdataset: Package };

function Icon({ node: { kind, label } }: { node: GraphNode }): ReactNode {
  if (kind === 'file' || kind === 'files') return <ItemIcon item={{ kind: 'file', name: label }} />;
  const Shape = ICONS[kind];
  return <Shape aria-hidden />;
}

/** One node, drawn from its own top left corner. A group is a stack of cards. */
export function NodeShape({ node, label, note, tags, width, height }: PlacedNode): ReactNode {
  const radius = isRunNode(node) ? 12 : 8;
  const middle = height / 2;
  let right = width + 6;
  return (
    <>
      {isGroup(node) &&
        [8, 4].map((by) => (
          <rect
            key={by}
            className="node-card behind"
            x={by}
            y={by}
            width={width}
            height={height}
            rx={radius}
          />
        ))}
      <rect className="node-ring" x={-4} y={-4} width={width + 8} height={height + 8} rx={radius + 4} />
      <rect className="node-card" width={width} height={height} rx={radius} />
      <rect
        className="node-tile"
        x={10}
        y={middle - 14}
        width={28}
        height={28}
        rx={isRunNode(node) ? 14 : 6}
      />
      <g className="node-icon" transform={`translate(16 ${middle - 8})`}>
        <svg width={16} height={16} viewBox="0 0 24 24" aria-hidden>
          <Icon node={node} />
        </svg>
      </g>
      <text className="node-label" x={TEXT_AT} y={note ? middle - 2 : middle + 4.5}>
        {label}
      </text>
      <text className="node-note" x={TEXT_AT} y={middle + 13}>
        {note}
      </text>
      {tags.toReversed().map((tag) => {
        right -= tag.width + 4;
        return (
          <g
            key={tag.text}
            className="node-tag"
            data-tone={tag.tone}
            transform={`translate(${right + 4} -12)`}
          >
            <rect width={tag.width} height={17} rx={8.5} />
            <text x={tag.width / 2} y={12}>
              {tag.text}
            </text>
          </g>
        );
      })}
    </>
  );
}
