import type { GraphNode } from '@shared/contract/lineage';
import { formatNumber, plural } from '@shared/format';
import { baseName, parentPath } from '@shared/paths';
import { FolderTree, PackagePlus, UnfoldHorizontal, X } from 'lucide-react';
import type { ReactNode } from 'react';
import { Inspector } from '../../domain/Inspector';
import { ItemIcon } from '../../domain/marks';
import { runJob } from '../../engine/jobs';
import { useQuery } from '../../engine/use-query';
import type { DatasetProps } from '../../shell/feature';
import { services } from '../../shell/feature';
import { Boundary } from '../../ui/Boundary';
import { Button, IconButton } from '../../ui/Button';
import { Facts } from '../../ui/layout';
import { Name } from '../../ui/Name';
import { Badge, Loaded, Notice } from '../../ui/status';
import { RunLink } from './LineageSection';
import { isGroup } from './measure';
import { select, showGraph, unfold } from './store';
import { Reasons } from './UpdateDialog';

type Props = DatasetProps & { node: GraphNode };

function PresentFile({ dataset, path }: DatasetProps & { path: string }): ReactNode {
  const listing = useQuery('tree.list', { dataset: dataset.root, path: parentPath(path) });
  return (
    <Loaded query={listing}>
      {({ entries }) => {
        const entry = entries.find(({ name }) => name === baseName(path));
        if (!entry) return <Notice>{path} has been deleted, and that is not saved yet.</Notice>;
        return <Inspector dataset={dataset} items={[{ ...entry, path }]} />;
      }}
    </Loaded>
  );
}

function ClosedSubdataset({ dataset, node }: Props): ReactNode {
  const paths = node.files.map(({ path }) => path);
  if (node.state !== 'missing') {
    return (
      <Notice>
        This clone of {paths.join(', ')} lacks the commit that the run saw. Update it to see inside.
      </Notice>
    );
  }
  return (
    <>
      <p>
        Install it to see which of its files were used, and the runs that made them. No content is downloaded.
      </p>
      <div>
        <Button
          kind="primary"
          icon={PackagePlus}
          onClick={() => runJob('dataset.install', { dataset: dataset.root, paths })}
        >
          {paths.length > 1 ? `Install ${plural(paths.length, 'subdataset')}` : 'Install'}
        </Button>
      </div>
    </>
  );
}

function Members({ dataset, node }: Props): ReactNode {
  const more = node.count - node.runs.length - node.files.length;
  const paths = node.files.map(({ path }) => path);
  return (
    <div className="stack tight">
      {node.runs.map((run) => (
        <RunLink key={run.commit} dataset={dataset} run={run} />
      ))}
      {node.files.map(({ path, version, stale }) => (
        <button
          type="button"
          key={version + path}
          className="row lineage-link"
          onClick={() => services.revealFile(path)}
        >
          <ItemIcon item={{ kind: 'file', name: path }} />
          <Name className="grow" name={path} among={paths} />
          {stale && <Badge tone="warn">stale</Badge>}
        </button>
      ))}
      {more > 0 && <p className="muted">and {formatNumber(more)} more, which a search finds</p>}
    </div>
  );
}

function Details({ dataset, node }: Props): ReactNode {
  const [run] = node.runs;
  const [file] = node.files;
  if (node.kind === 'file' && node.state !== 'earlier' && file)
    return <PresentFile dataset={dataset} path={file.path} />;
  return (
    <>
      {node.reasons.length > 0 && (
        <Notice tone="warn">
          <strong>Stale</strong>
          <Reasons reasons={node.reasons} />
        </Notice>
      )}
      {node.kind !== 'run' && <h2 className="inspector-title breaks">{node.label}</h2>}
      {node.kind === 'run' && run && (
        <services.RunCard dataset={dataset.root} within={run.subdataset} commit={run.commit} />
      )}
      {node.kind === 'subdataset' && <ClosedSubdataset dataset={dataset} node={node} />}
      {isGroup(node) && <Members dataset={dataset} node={node} />}
      {(node.kind === 'file' || node.kind === 'container') && file && (
        <>
          {node.state === 'earlier' && (
            <Notice tone="warn">This is the version that the run saw. It has changed since.</Notice>
          )}
          <Facts facts={{ Path: file.path, Version: <code>{file.version}</code> }} />
          <button type="button" className="link" onClick={() => showGraph(file.path, 'down')}>
            What uses this?
          </button>
        </>
      )}
    </>
  );
}

export function NodePanel({ dataset, node }: Props): ReactNode {
  const path = node.count === 1 ? node.files[0]?.path : undefined;
  return (
    <section className="node-panel" aria-label="Details">
      <div className="row">
        {isGroup(node) && (
          <Button small icon={UnfoldHorizontal} onClick={() => unfold(node.id)}>
            Unfold
          </Button>
        )}
        {path !== undefined && (
          <Button small icon={FolderTree} onClick={() => services.revealFile(path)}>
            Show in Files
          </Button>
        )}
        <span className="grow" />
        <IconButton small icon={X} label="Close the details" onClick={() => select(null)} />
      </div>
      <Boundary key={node.id}>
        <Details dataset={dataset} node={node} />
      </Boundary>
    </section>
  );
}
