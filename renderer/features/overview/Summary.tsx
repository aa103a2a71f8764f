import type { ReactNode } from 'react';
import { useQuery } from '../../engine/use-query';
import type { DatasetProps, Item } from '../../shell/feature';
import { showView } from '../../shell/session';

/** What the inspector says of the dataset first. The Overview tells of a description that cannot be read. */
export function Summary({ dataset, item }: DatasetProps & { item: Item | null }): ReactNode {
  const { title, authors = [] } =
    useQuery('dataset.describe', item ? null : { dataset: dataset.root }).data ?? {};
  if (!title) return null;
  return (
    <div className="stack tight">
      <button
        type="button"
        className="link breaks"
        title="Show the Overview"
        onClick={() => showView('overview')}
      >
        {title}
      </button>
      {authors.length > 0 && <p className="muted small clip">{authors.slice(0, 10).join(' · ')}</p>}
    </div>
  );
}
