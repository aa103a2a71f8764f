import type { Result } from '@shared/contract';
import type { StoredDataset, StoredVersion } from '@shared/contract/ria';
import { formatAge, formatNumber, plural } from '@shared/format';
import { Archive, Database, SlidersHorizontal, Warehouse } from 'lucide-react';
import { type ReactNode, useDeferredValue, useState } from 'react';
import { useQuery } from '../../engine/use-query';
import { Button, IconButton } from '../../ui/Button';
import { SearchBox } from '../../ui/fields';
import { Badge, Empty, ProblemNotice, Spinner } from '../../ui/status';

/** Each row costs the store one git process for its versions. */
const PAGE = 50;

export interface CloneActions {
  /** The source that is being cloned. */
  cloning?: string;
  clone(source: string): void;
  customise(source: string): void;
}

interface RowProps {
  url: string;
  dataset: StoredDataset;
  /** `undefined` while they load. */
  versions?: StoredVersion[];
  isUnreadable?: boolean;
  actions: CloneActions;
}

function describe({ history }: StoredDataset, versions?: StoredVersion[], chosen?: string): string {
  if (!history) return 'Content only, with no history to clone';
  if (!versions) return '…';
  const version = versions.find(({ name }) => name === chosen) ?? versions[0];
  return version ? `${formatAge(version.time)} · ${version.subject}` : 'Nothing has been pushed yet';
}

function Row({ url, dataset, versions, isUnreadable, actions }: RowProps): ReactNode {
  const [version, setVersion] = useState('');
  const { id, aliases, archive, history } = dataset;
  const [alias] = aliases;
  const name = alias ?? id;
  const source = `${url}#${alias ? `~${alias.replaceAll('%', '%25')}` : id}${version && `@${version}`}`;
  const disabled = !history || versions?.length === 0 || actions.cloning !== undefined;
  return (
    <li className="row">
      <Database className={history ? 'tone-accent' : 'muted'} aria-hidden />
      <div className="grow">
        <div className="row">
          {alias && <strong className="clip">{aliases.join(', ')}</strong>}
          <span className={alias ? 'mono muted clip' : 'mono clip'}>{id}</span>
          {archive && <Badge icon={Archive}>packed</Badge>}
        </div>
        <div className="muted small clip">
          {isUnreadable ? 'Its history cannot be read' : describe(dataset, versions, version)}
        </div>
      </div>
      {versions && versions.length > 1 && (
        <select
          className="input"
          aria-label={`Version of ${name}`}
          value={version}
          onChange={(event) => setVersion(event.target.value)}
        >
          <option value="">Default branch</option>
          {[...new Set(versions.map((one) => one.name))].map((one) => (
            <option key={one}>{one}</option>
          ))}
        </select>
      )}
      <IconButton
        icon={SlidersHorizontal}
        label={`Clone ${name} with options`}
        disabled={disabled}
        onClick={() => actions.customise(source)}
      />
      <Button aria-label={`Clone ${name}`} disabled={disabled} onClick={() => actions.clone(source)}>
        {actions.cloning === source && <Spinner />}
        Clone
      </Button>
    </li>
  );
}

function Page({
  url,
  datasets,
  actions,
}: {
  url: string;
  datasets: StoredDataset[];
  actions: CloneActions;
}): ReactNode {
  const ids = datasets.filter(({ history }) => history).map(({ id }) => id);
  const query = useQuery('ria.versions', ids.length > 0 ? { url, ids } : null);
  return (
    <>
      {query.state === 'failed' && (
        <li>
          <ProblemNotice heading="The versions cannot be listed" problem={query.problem} />
        </li>
      )}
      {datasets.map((dataset) => (
        <Row
          key={dataset.id}
          url={url}
          dataset={dataset}
          versions={query.data?.versions[dataset.id]}
          isUnreadable={query.data?.unreadable?.includes(dataset.id)}
          actions={actions}
        />
      ))}
    </>
  );
}

export function StoreList({
  store,
  actions,
}: {
  store: Result<'ria.browse'>;
  actions: CloneActions;
}): ReactNode {
  const { url, datasets, brokenAliases, unreadable = [] } = store;
  const [filter, setFilter] = useState('');
  const [pages, setPages] = useState(1);
  const wanted = useDeferredValue(filter.trim().toLowerCase());
  if (datasets.length === 0 && unreadable.length === 0) {
    return (
      <Empty icon={Warehouse} title="This store is empty">
        Open a dataset and add the store as a sibling to put it here.
      </Empty>
    );
  }
  const matches = datasets.filter(({ id, aliases }) =>
    [id, ...aliases].some((name) => name.toLowerCase().includes(wanted)),
  );
  const starts = Array.from({ length: pages }, (_, page) => page * PAGE);
  return (
    <>
      <div className="row">
        <span className="muted grow clip" role="status" title={[...brokenAliases, ...unreadable].join(', ')}>
          {wanted && `${formatNumber(matches.length)} of `}
          {plural(datasets.length, 'dataset')}
          {brokenAliases.length > 0 &&
            ` · ${plural(brokenAliases.length, 'alias leads', 'aliases lead')} nowhere`}
          {unreadable.length > 0 && ` · ${plural(unreadable.length, 'folder')} cannot be read`}
        </span>
        <SearchBox label="Filter" placeholder="Filter by alias or id" value={filter} onChange={setFilter} />
      </div>
      <ul className="plain-list store-list" aria-label="Datasets">
        {starts.map((start) => (
          <Page key={start} url={url} datasets={matches.slice(start, start + PAGE)} actions={actions} />
        ))}
        {matches.length === 0 && <li className="muted">No alias or id matches.</li>}
        {matches.length > pages * PAGE && (
          <li>
            <Button kind="quiet" onClick={() => setPages(pages + 1)}>
              Show more
            </Button>
          </li>
        )}
      </ul>
    </>
  );
}
