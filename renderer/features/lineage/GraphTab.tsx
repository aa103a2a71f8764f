import type { Graph, GraphView } from '@shared/contract/lineage';
import { plural } from '@shared/format';
import { ArrowLeft, ClockAlert, Download, FoldHorizontal, Play, Workflow } from 'lucide-react';
import { type ReactNode, useRef, useState } from 'react';
import { UnreadableSubdatasets } from '../../domain/UnreadableSubdatasets';
import { useCached, useQuery } from '../../engine/use-query';
import { runCommand } from '../../shell/commands';
import type { DatasetProps } from '../../shell/feature';
import { Button, Segmented } from '../../ui/Button';
import { Checkbox } from '../../ui/fields';
import { openMenu } from '../../ui/menu';
import { Name } from '../../ui/Name';
import { Panes } from '../../ui/Panes';
import { Empty, Loaded } from '../../ui/status';
import { Canvas } from './Canvas';
import { exportProv, exportSvg } from './export';
import { stalenessOf } from './staleness';
import './graph.css';
import { NodePanel } from './NodePanel';
import { changeView, select, showGraph, useLineage } from './store';
import { bringUpToDate } from './UpdateDialog';

const DIRECTIONS = { up: 'How it was made', down: 'What uses it' };

function NothingToShow({ path, direction }: GraphView): ReactNode {
  if (path !== undefined) {
    return (
      <Empty icon={Workflow} title={direction === 'down' ? 'No run uses this' : 'No run made this'}>
        {direction === 'down'
          ? `No recorded run names ${path} as an input.`
          : `${path} was added or edited by hand, not by a recorded run.`}
      </Empty>
    );
  }
  const run = (
    <Button kind="primary" icon={Play} onClick={() => runCommand('run')}>
      Run a command…
    </Button>
  );
  return (
    <Empty icon={Workflow} title="No results of recorded runs yet" action={run}>
      Run a command through Lading or <code>datalad run</code>, and this graph shows how each result was made,
      and when it has gone stale.
    </Empty>
  );
}

function WholeGraph(): ReactNode {
  return (
    <Button kind="quiet" icon={ArrowLeft} onClick={() => showGraph()}>
      Whole graph
    </Button>
  );
}

function Summary({ graph, view }: { graph: Graph; view: GraphView }): ReactNode {
  return (
    <div className="row wrap grow">
      {view.path !== undefined ? (
        <>
          <WholeGraph />
          <strong className="clip">{view.path}</strong>
          <Segmented
            label="Direction"
            value={view.direction ?? 'up'}
            options={DIRECTIONS}
            onChange={(direction) => showGraph(view.path, direction)}
          />
        </>
      ) : (
        <span className="muted">{plural(graph.runs, 'run')}</span>
      )}
      {graph.omitted > 0 && (
        <span className="tone-warn">
          {plural(graph.omitted, 'earlier run')} not drawn: search for a file to see its part
        </span>
      )}
      {graph.superseded > 0 && (
        <Checkbox
          label="Superseded runs"
          value={!!view.superseded}
          onChange={(superseded) => changeView({ superseded })}
        />
      )}
      {!!view.unfolded?.length && (
        <Button kind="quiet" icon={FoldHorizontal} onClick={() => changeView({ unfolded: undefined })}>
          Fold all
        </Button>
      )}
    </div>
  );
}

function GraphPane({ dataset, graph, view }: DatasetProps & { graph: Graph; view: GraphView }): ReactNode {
  const picture = useRef<SVGGElement>(null);
  const [text, setText] = useState('');
  const search = useQuery('lineage.find', text.trim() ? { ...view, text } : null);
  const found = search.data;
  const selected = useLineage((lineage) => graph.nodes.find(({ id }) => id === lineage.selected));
  const stale = useCached(stalenessOf(dataset.root), ({ data }) => data?.stale.length ?? 0);
  const exports = [
    { label: 'Picture (SVG)', run: () => picture.current && exportSvg(picture.current, view) },
    { label: 'W3C PROV-JSON', run: () => exportProv(view) },
  ];
  if (graph.nodes.length + graph.superseded === 0 && view.path === undefined)
    return <NothingToShow {...view} />;
  return (
    <>
      <div className="graph-bar">
        <div className="graph-search">
          <input
            className="input"
            type="search"
            aria-label="Find in the graph"
            placeholder="Find a file or a run"
            value={text}
            onChange={({ target }) => setText(target.value)}
            onKeyDown={({ key }) => {
              if (key !== 'Enter' || !found?.nodes[0]) return;
              select(found.nodes[0]);
              setText('');
            }}
          />
          {search.state === 'failed' && (
            <p className="graph-found tone-bad breaks" role="alert">
              {search.problem.message}
            </p>
          )}
          {found && (
            <div className="graph-found stack tight">
              <span className="muted small" role="status">
                {plural(found.nodes.length, 'match', 'matches')} in this graph
              </span>
              {found.files.map(({ path, made }) => (
                <button
                  key={path}
                  type="button"
                  className="row lineage-link"
                  onClick={() => showGraph(path, made ? 'up' : 'down')}
                >
                  <Name className="grow" name={path} among={found.files.map((file) => file.path)} />
                  <span className="muted small">{DIRECTIONS[made ? 'up' : 'down']}</span>
                </button>
              ))}
            </div>
          )}
        </div>
        <Summary graph={graph} view={view} />
        {stale > 0 && (
          <>
            <span className="row tone-warn">
              <ClockAlert aria-hidden />
              {plural(stale, 'stale result')}
            </span>
            <Button kind="primary" onClick={() => bringUpToDate(dataset.root)}>
              Bring up to date…
            </Button>
          </>
        )}
        <Button
          icon={Download}
          aria-haspopup="menu"
          disabled={graph.nodes.length === 0}
          onClick={(event) => openMenu(event, [exports])}
        >
          Export
        </Button>
      </div>
      <div className="view-fill">
        <Panes
          id="graph"
          label="the details"
          side="end"
          width={380}
          pane={selected && <NodePanel dataset={dataset} node={selected} />}
        >
          {graph.nodes.length > 0 ? (
            <Canvas graph={graph} found={found?.nodes} picture={picture} />
          ) : (
            <NothingToShow {...view} />
          )}
        </Panes>
      </div>
    </>
  );
}

export default function GraphTab({ dataset }: DatasetProps): ReactNode {
  const view = { ...useLineage((lineage) => lineage.view), dataset: dataset.root };
  const query = useQuery('lineage.graph', view);
  return (
    <div className="view">
      {query.data?.unreadable && (
        <div className="stack graph-problems">
          <UnreadableSubdatasets subdatasets={query.data.unreadable} />
        </div>
      )}
      {query.state === 'failed' && view.path !== undefined && (
        <div className="graph-bar">
          <WholeGraph />
        </div>
      )}
      <Loaded query={query}>{(graph) => <GraphPane dataset={dataset} graph={graph} view={view} />}</Loaded>
    </div>
  );
}
