import type { ImportPlan } from '@shared/contract/import';
import { formatBytes, formatNumber } from '@shared/format';
import { naturalOrder } from '@shared/order';
import { baseName, parentPath } from '@shared/paths';
import type { ReactNode } from 'react';
import { ItemIcon } from '../../domain/marks';
import { LongList } from '../../ui/LongList';
import { Figures } from '../../ui/layout';
import { Badge, Notice } from '../../ui/status';

interface Line {
  path: string;
  kind: 'file' | 'folder' | 'subdataset';
  exists?: boolean;
  url?: string;
}

/** Each file under its folders, in the order of a tree. */
function linesOf({ first, subdatasets }: ImportPlan): Line[] {
  const children = new Map<string, Line[]>([['', []]]);
  const add = (line: Line): void => {
    const folder = parentPath(line.path);
    if (!children.has(folder)) {
      const subdataset = subdatasets.find(({ path }) => path === folder);
      children.set(folder, []);
      add({ path: folder, kind: subdataset ? 'subdataset' : 'folder', exists: subdataset?.exists });
    }
    children.get(folder)?.push(line);
  };
  for (const file of first) add({ ...file, kind: 'file' });
  const below = (folder: string): Line[] =>
    (children.get(folder) ?? [])
      .sort((a, b) => Number(a.kind === 'file') - Number(b.kind === 'file') || naturalOrder(a.path, b.path))
      .flatMap((line) => (line.kind === 'file' ? [line] : [line, ...below(line.path)]));
  return below('');
}

export function ImportTree({ plan }: { plan: ImportPlan }): ReactNode {
  return (
    <>
      <Figures
        figures={{
          Files: formatNumber(plan.files),
          'New subdatasets': formatNumber(plan.newSubdatasets),
          'Exist already': formatNumber(plan.existing),
          Size: plan.bytes === null ? 'unknown' : formatBytes(plan.bytes),
        }}
      />
      {plan.notes.length > 0 && (
        <Notice>
          {plan.notes.map((note) => (
            <p className="breaks" key={note}>
              {note}
            </p>
          ))}
        </Notice>
      )}
      <LongList label="Resulting files" items={linesOf(plan)} rowHeight={26}>
        {({ path, kind, exists, url }) => (
          <>
            <span className="row import-name" style={{ paddingLeft: (path.split('/').length - 1) * 18 }}>
              <ItemIcon item={{ kind, name: baseName(path), installed: true }} />
              <span className="clip">{baseName(path)}</span>
            </span>
            {kind === 'subdataset' && (
              <Badge tone={exists ? 'plain' : 'accent'}>{exists ? 'subdataset' : 'new subdataset'}</Badge>
            )}
            {kind === 'file' && exists && <Badge tone="warn">exists</Badge>}
            <span className="import-url muted small grow clip" title={url}>
              {url}
            </span>
          </>
        )}
      </LongList>
      {plan.files > plan.first.length && (
        <p className="muted small">
          The first {plan.first.length} files are shown. Every row has been checked.
        </p>
      )}
    </>
  );
}
