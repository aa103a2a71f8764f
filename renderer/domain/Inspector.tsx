import { isContainer } from './items';
import { rollupOf } from './rollups';
import './inspector.css';
import { formatBytes, plural } from '@shared/format';
import { parentPath } from '@shared/paths';
import { Ellipsis } from 'lucide-react';
import type { ReactNode } from 'react';
import { queryOf } from '../engine/query-cache';
import { useCached } from '../engine/use-query';
import { type DatasetProps, type Item, ordered } from '../shell/feature';
import { Boundary } from '../ui/Boundary';
import { Button, IconButton } from '../ui/Button';
import { openMenu } from '../ui/menu';
import { actionsFor, menuFor } from './file-actions';
import { sizeOf } from './items';
import { ContentMark } from './marks';

function Subtitle({ dataset, items }: DatasetProps & { items: Item[] }): ReactNode {
  const [item] = items;
  if (!item) return null;
  if (items.length > 1) {
    const paths = new Set(items.map(({ path }) => path));
    const isCounted = (path: string): boolean =>
      path !== '' && (paths.has(path) || isCounted(parentPath(path)));
    const outermost = items.filter(({ path }) => !isCounted(parentPath(path)));
    const sizes = outermost.map((one) =>
      sizeOf(one, isContainer(one) ? rollupOf(dataset.root, one.path) : undefined),
    );
    return (
      <p className="muted">
        {sizes.includes(null) && 'At least '}
        {formatBytes(sizes.reduce<number>((sum, size) => sum + (size ?? 0), 0))} in all
      </p>
    );
  }
  const folder = parentPath(item.path);
  return (
    <div className="row small">
      {item.kind === 'folder' ? <span className="muted">Folder</span> : <ContentMark item={item} />}
      <span className="muted clip">
        {[typeof item.size === 'number' && formatBytes(item.size), folder && `in ${folder}`]
          .filter(Boolean)
          .map((part) => `· ${part}`)
          .join(' ')}
      </span>
    </div>
  );
}

export function Inspector({ dataset, items }: DatasetProps & { items: Item[] }): ReactNode {
  const item = items[0] ?? null;
  // What the preview finds a file to be can rule an action out.
  useCached(
    queryOf('preview.facts', { dataset: dataset.root, path: item?.path ?? '' }),
    ({ data }) => data?.stamp,
  );
  const buttons = actionsFor(items, dataset).filter(({ button }) => button === 'inspector');
  return (
    <aside className="inspector" aria-label="Inspector">
      <div className="stack tight">
        <div className="row">
          <h2 className="inspector-title grow breaks">
            {items.length > 1 ? plural(items.length, 'item') : (item?.name ?? dataset.name)}
          </h2>
          <IconButton
            small
            icon={Ellipsis}
            label="More actions"
            aria-haspopup="menu"
            onClick={(event) => openMenu(event, menuFor(items, dataset))}
          />
        </div>
        <Subtitle dataset={dataset} items={items} />
      </div>
      {buttons.length > 0 && (
        <div className="row wrap">
          {buttons.map(({ id, label, icon, run }) => (
            <Button small key={id} icon={icon} onClick={() => run(items, dataset)}>
              {label}
            </Button>
          ))}
        </div>
      )}
      {items.length <= 1 &&
        ordered('inspectorSections').map(({ id, Component }) => (
          <Boundary key={`${id} ${item?.path}`}>
            <Component dataset={dataset} item={item} />
          </Boundary>
        ))}
    </aside>
  );
}
