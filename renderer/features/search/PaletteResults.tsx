import type { FolderHit, Hit } from '@shared/contract/search';
import { formatBytes, plural } from '@shared/format';
import { Command } from 'cmdk';
import { CircleAlert, ListFilter } from 'lucide-react';
import type { ReactNode } from 'react';
import { HitLine, useNamesOf } from '../../domain/HitLine';
import { useQuery } from '../../engine/use-query';
import { useSettled, useSteady } from '../../engine/use-steady';
import type { DatasetProps } from '../../shell/feature';
import { services } from '../../shell/feature';
import { openDialog } from '../../ui/dialogs';
import { Spinner } from '../../ui/status';
import { FindDialog } from './FindDialog';

const SHOWN = { limit: 8, folders: 4 };
const SLOW_MS = 400;

function Remark({ children }: { children: ReactNode }): ReactNode {
  return (
    <Command.Group heading="Files">
      <Command.Item className="menu-item muted" disabled>
        {children}
      </Command.Item>
    </Command.Group>
  );
}

export function PaletteResults({
  dataset,
  text,
  close,
}: DatasetProps & { text: string; close(): void }): ReactNode {
  const asked = text.trim() !== '';
  const fresh = useQuery('search.files', asked ? { dataset: dataset.root, text, ...SHOWN } : null);
  const query = useSteady(fresh);
  const isSlow = useSettled(asked && fresh.state === 'loading', SLOW_MS);
  // The engine gets ready while the first word is typed.
  useQuery('search.prepare', { dataset: dataset.root, always: true });
  const names = useNamesOf(query.data?.hits);
  if (!asked) return null;
  if (query.state === 'loading' || (isSlow && fresh.state === 'loading')) {
    return (
      <Remark>
        <Spinner />
        <span className="clip">
          {isSlow ? 'Searching… The first search of a large dataset takes longest.' : 'Searching…'}
        </span>
      </Remark>
    );
  }
  if (query.state === 'failed') {
    return (
      <Remark>
        <CircleAlert aria-hidden />
        <span className="clip">{query.problem.message}</span>
      </Remark>
    );
  }
  const then = (action: () => unknown) => (): void => {
    close();
    setTimeout(action);
  };
  const { hits, folders = [], total, bytes } = query.data;
  // New items for each answer make the palette choose the first one again.
  const answer = `${total} ${folders[0]?.path} ${hits[0]?.path}`;
  const item = (hit: Hit | FolderHit, index: number): ReactNode => (
    <Command.Item
      className="menu-item"
      key={hit.path}
      value={`${'kind' in hit ? 'folder' : 'file'} ${index} ${answer}`}
      onSelect={then(() => services.revealFile(hit.path))}
    >
      <HitLine hit={hit} among={names} />
    </Command.Item>
  );
  return (
    <>
      {folders.length > 0 && (
        <Command.Group heading="Folders" key={`folders ${answer}`}>
          {folders.map(item)}
        </Command.Group>
      )}
      {total > 0 && (
        <Command.Group heading="Files" key={answer}>
          {hits.map(item)}
          <Command.Item
            className="menu-item"
            value={`all ${answer}`}
            onSelect={then(() => openDialog(<FindDialog dataset={dataset.root} text={text} />))}
          >
            <ListFilter aria-hidden />
            <span className="grow clip">Filter, get or drop {plural(total, 'result')}…</span>
            <span className="hit-size muted small numeric">{formatBytes(bytes)}</span>
          </Command.Item>
        </Command.Group>
      )}
    </>
  );
}
