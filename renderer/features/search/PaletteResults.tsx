import { formatBytes, plural } from '@shared/format';
import { Command } from 'cmdk';
import { CircleAlert, ListFilter } from 'lucide-react';
import type { ReactNode } from 'react';
import { useQuery } from '../../engine/use-query';
import { useSteady } from '../../engine/use-steady';
import type { DatasetProps } from '../../shell/feature';
import { services } from '../../shell/feature';
import { openDialog } from '../../ui/dialogs';
import { FindDialog } from './FindDialog';
import { HitLine } from './HitLine';

const SHOWN = 8;

export function PaletteResults({
  dataset,
  text,
  close,
}: DatasetProps & { text: string; close(): void }): ReactNode {
  const asked = text.trim() !== '';
  const query = useSteady(
    useQuery('search.files', asked ? { dataset: dataset.root, text, limit: SHOWN } : null),
  );
  // The engine gets ready while the first word is typed. No file matches this.
  useQuery('search.files', { dataset: dataset.root, text: '/.git/', limit: 1 });
  if (!asked || query.state === 'loading' || query.data?.total === 0) return null;
  const then = (action: () => unknown) => (): void => {
    close();
    setTimeout(action);
  };
  if (query.state === 'failed') {
    return (
      <Command.Group heading="Files">
        <Command.Item className="menu-item muted" disabled>
          <CircleAlert aria-hidden />
          <span className="clip">{query.problem.message}</span>
        </Command.Item>
      </Command.Group>
    );
  }
  const { hits, total, bytes } = query.data;
  // New items for each answer make the palette choose the first one again.
  const answer = `${total} ${hits[0]?.path}`;
  return (
    <Command.Group heading="Files" key={answer}>
      {hits.map((hit, index) => (
        <Command.Item
          className="menu-item"
          key={hit.path}
          value={`file ${index} ${answer}`}
          onSelect={then(() => services.revealFile(hit.path))}
        >
          <HitLine hit={hit} />
        </Command.Item>
      ))}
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
  );
}
