import type { Result } from '@shared/contract';
import { formatAge, formatNumber, plural } from '@shared/format';
import { useVirtualizer } from '@tanstack/react-virtual';
import { Box, Play, SearchX, SquareTerminal } from 'lucide-react';
import { type KeyboardEvent, type ReactNode, useMemo, useRef, useState } from 'react';
import type { DatasetProps } from '../app/feature';
import { useQuery } from '../engine/use-query';
import { Button } from '../ui/Button';
import { Badge, Empty, Loaded } from '../ui/status';
import { subjectOf } from './Command';
import { Leftovers } from './Leftovers';
import { RunCard } from './RunCard';
import { openRunForm } from './RunDialog';
import './runs.css';

type Listing = Result<'run.list'>;
type Row = Listing['runs'][number] | Listing['unreadable'][number];

const ROW_HEIGHT = 54;
const STEPS: Record<string, number> = {
  ArrowDown: 1,
  ArrowUp: -1,
  PageDown: 10,
  PageUp: -10,
  End: Infinity,
  Home: -Infinity,
};

function searchText(row: Row): string {
  const recorded = 'cmd' in row ? [row.cmd, row.pwd, row.inputs, row.outputs, row.extraInputs] : [];
  return [row.message, row.author, row.commit, recorded].flat(2).join('\n').toLowerCase();
}

/** The command on one line, without the container's call, which is the same in every row. */
function gist({ cmd, extraInputs: [image] }: Listing['runs'][number]): string {
  const call = image ? cmd.indexOf(`${image} `) : -1;
  const start = image && call >= 0 ? call + image.length + 1 : 0;
  return cmd.slice(start, start + 300).replace(/\s+/g, ' ');
}

function RowContent({ row }: { row: Row }): ReactNode {
  return (
    <>
      <div className="row">
        <span className="grow clip run-subject">{subjectOf(row.message)}</span>
        {'problem' in row && (
          <Badge tone="warn">{row.problem.code === 'record-absent' ? 'not here' : 'broken'}</Badge>
        )}
        {'cmd' in row && row.chain.length > 0 && <Badge>rerun</Badge>}
        {'cmd' in row && !!row.exit && <Badge tone="bad">exit {row.exit}</Badge>}
        {'cmd' in row && row.extraInputs.length > 0 && (
          <Box className="muted" role="img" aria-label="In a container" />
        )}
        <span className="muted small">{formatAge(row.date)}</span>
      </div>
      <code className="muted clip">{'cmd' in row ? gist(row) : row.problem.message}</code>
    </>
  );
}

function Browser({ dataset, listing }: DatasetProps & { listing: Listing }): ReactNode {
  const [search, setSearch] = useState('');
  const [chosen, setChosen] = useState<string>();
  const all = useMemo(() => {
    const rows: Row[] = [...listing.runs];
    for (const row of listing.unreadable) {
      const before = rows.findIndex(({ date }) => date < row.date);
      rows.splice(before < 0 ? rows.length : before, 0, row);
    }
    return rows.map((row) => ({ row, text: searchText(row) }));
  }, [listing]);
  const words = search.toLowerCase().split(/\s+/);
  const rows = all.filter(({ text }) => words.every((word) => text.includes(word))).map(({ row }) => row);
  const at = Math.max(
    0,
    rows.findIndex(({ commit }) => commit === chosen),
  );
  const selected = rows[at];
  const scroller = useRef<HTMLDivElement>(null);
  const virtual = useVirtualizer({
    count: rows.length,
    getScrollElement: () => scroller.current,
    estimateSize: () => ROW_HEIGHT,
    overscan: 10,
  });
  const drawn = virtual.getVirtualItems();
  const move = (event: KeyboardEvent): void => {
    const step = STEPS[event.key];
    if (!step || (event.target instanceof HTMLInputElement && !Number.isFinite(step))) return;
    event.preventDefault();
    const next = Math.min(rows.length - 1, Math.max(0, at + step));
    setChosen(rows[next]?.commit);
    virtual.scrollToIndex(next);
  };
  return (
    <div className="run-browser">
      <div className="run-side">
        <div className="row run-search">
          <input
            className="input"
            type="search"
            aria-label="Search the runs"
            placeholder="Search messages, commands and files"
            value={search}
            onChange={(event) => setSearch(event.target.value)}
            onKeyDown={move}
          />
          <span className="muted small numeric" role="status">
            {rows.length < all.length && `${formatNumber(rows.length)} of `}
            {plural(all.length, 'run')}
          </span>
        </div>
        {rows.length === 0 && <Empty icon={SearchX} title="No run matches" />}
        <div
          ref={scroller}
          className="run-rows"
          role="listbox"
          aria-label="Runs"
          aria-activedescendant={
            drawn.some(({ index }) => index === at) ? `run-${selected?.commit}` : undefined
          }
          tabIndex={0}
          hidden={rows.length === 0}
          onKeyDown={move}
        >
          <div style={{ height: virtual.getTotalSize() }}>
            {drawn.map(({ index, start }) => {
              const row = rows[index];
              return (
                row && (
                  <div
                    key={row.commit}
                    id={`run-${row.commit}`}
                    role="option"
                    tabIndex={-1}
                    aria-selected={index === at}
                    aria-posinset={index + 1}
                    aria-setsize={rows.length}
                    style={{ top: start, height: ROW_HEIGHT }}
                    onMouseDown={(event) => {
                      event.preventDefault();
                      scroller.current?.focus();
                      setChosen(row.commit);
                    }}
                  >
                    <RowContent row={row} />
                  </div>
                )
              );
            })}
          </div>
        </div>
      </div>
      <div className="run-detail">{selected && <RunCard dataset={dataset} commit={selected.commit} />}</div>
    </div>
  );
}

/** The dataset's runs, searchable, beside the card of the chosen one. */
export function RunList({ dataset }: DatasetProps): ReactNode {
  const query = useQuery('run.list', { dataset: dataset.root });
  const first = (
    <Button kind="primary" icon={Play} onClick={() => openRunForm(dataset.root)}>
      Run a command…
    </Button>
  );
  return (
    <div className="run-list">
      <Leftovers dataset={dataset.root} />
      <Loaded query={query}>
        {(listing) =>
          listing.runs.length + listing.unreadable.length > 0 ? (
            <Browser dataset={dataset} listing={listing} />
          ) : (
            <Empty icon={SquareTerminal} title="No runs yet" action={first}>
              A command that you run from here is recorded with its inputs and outputs, so that anyone can
              repeat it.
            </Empty>
          )
        }
      </Loaded>
    </div>
  );
}
