import type { Result } from '@shared/contract';
import { formatAge, formatNumber, plural } from '@shared/format';
import { Box, Play, SearchX, SquareTerminal } from 'lucide-react';
import { type ReactNode, useMemo, useState } from 'react';
import { subjectOf } from '../../domain/Command';
import { useQuery } from '../../engine/use-query';
import type { DatasetProps } from '../../shell/feature';
import { Button } from '../../ui/Button';
import { SearchBox } from '../../ui/fields';
import { PickList, Split } from '../../ui/PickList';
import { Badge, Empty, Loaded } from '../../ui/status';
import { Leftovers } from './Leftovers';
import { RunCard } from './RunCard';
import { openRunForm } from './RunDialog';
import { setChosen, useRuns } from './store';
import './runs.css';

type Listing = Result<'run.list'>;
type Row = Listing['runs'][number] | Listing['unreadable'][number];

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
    <div className="grow">
      <div className="row">
        <span className="grow clip">{subjectOf(row.message)}</span>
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
      <div className="mono muted clip">{'cmd' in row ? gist(row) : row.problem.message}</div>
    </div>
  );
}

function Browser({ dataset, listing }: DatasetProps & { listing: Listing }): ReactNode {
  const [search, setSearch] = useState('');
  const chosen = useRuns((runs) => runs.chosen);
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
  const picked = rows.find(({ commit }) => commit === chosen) ?? rows[0];
  const list = (
    <>
      <div className="pick-bar row">
        <SearchBox
          label="Search the runs"
          placeholder="Search messages, commands and files"
          value={search}
          onChange={setSearch}
        />
        <span className="muted small numeric" role="status">
          {rows.length < all.length && `${formatNumber(rows.length)} of `}
          {plural(all.length, 'run')}
        </span>
      </div>
      {rows.length === 0 ? (
        <Empty icon={SearchX} title="No run matches" />
      ) : (
        <PickList
          label="Runs"
          items={rows}
          rowHeight={48}
          keyOf={({ commit }) => commit}
          picked={picked}
          onPick={({ commit }) => setChosen(commit)}
        >
          {(row) => <RowContent row={row} />}
        </PickList>
      )}
    </>
  );
  return (
    <Split list={list} label="The run">
      {picked && <RunCard dataset={dataset.root} commit={picked.commit} />}
    </Split>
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
