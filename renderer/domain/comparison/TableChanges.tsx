import type { ComparedFile } from '@shared/contract/changes';
import type { TableComparison } from '@shared/contract/table';
import { formatNumber, listOf, plural } from '@shared/format';
import { type ReactNode, useMemo, useState } from 'react';
import { useQuery } from '../../engine/use-query';
import { useSteady } from '../../engine/use-steady';
import { Button } from '../../ui/Button';
import { Checkbox } from '../../ui/fields';
import { Badge, Loading, ProblemNotice, type Tone } from '../../ui/status';
import { KeyChooser } from './KeyChooser';

const MOST_ROWS = 5000;
const ROWS_AT_ONCE = 100;
const COLUMNS_AT_ONCE = 40;
const CELL_LENGTH = 200;

type Row = TableComparison['rows'][number];
type ColumnState = 'added' | 'removed' | undefined;

const SIGNS = { added: '+', removed: '−', changed: '•', same: '' };

function Value({ text = '' }: { text?: string }): ReactNode {
  if (text === '') return <i>empty</i>;
  return text.length > CELL_LENGTH ? <span title={text}>{text.slice(0, CELL_LENGTH)}…</span> : text;
}

/** Spaces around a value cannot be seen. */
const spelt = (text = ''): string =>
  '␣'.repeat(text.length - text.trimStart().length) +
  text.trim() +
  '␣'.repeat(text.trimStart().length - text.trim().length);

function Cell({
  row: { before, after },
  at,
  column,
}: {
  row: Row;
  at: number;
  column: ColumnState;
}): ReactNode {
  if (!column && before && after && before[at] !== after[at])
    return (
      <td data-change="changed">
        <del>
          <Value text={spelt(before[at])} />
        </del>
        {' → '}
        <ins>
          <Value text={spelt(after[at])} />
        </ins>
      </td>
    );
  const text = (column === 'removed' ? before : (after ?? before))?.[at];
  return <td data-change={before && after ? column : undefined}>{text && <Value text={text} />}</td>;
}

/** The key first, then the columns that differ, unless all are wanted in their order. */
function columnsToShow(table: TableComparison, states: Map<string, ColumnState>, all: boolean): number[] {
  const { columns, key, rows } = table;
  const keys = key.map((name) => columns.indexOf(name));
  const differs = (at: number): boolean =>
    states.has(columns[at] ?? '') ||
    rows.some(({ before, after }) => before && after && before[at] !== after[at]);
  return [...keys, ...columns.flatMap((_, at) => (!keys.includes(at) && (all || differs(at)) ? [at] : []))];
}

function Grid({ table, all }: { table: TableComparison; all: boolean }): ReactNode {
  const [shown, setShown] = useState({ rows: ROWS_AT_ONCE, columns: COLUMNS_AT_ONCE });
  const { rows, addedColumns, removedColumns } = table;
  const states = useMemo(
    () =>
      new Map<string, ColumnState>([
        ...addedColumns.map((name) => [name, 'added'] as const),
        ...removedColumns.map((name) => [name, 'removed'] as const),
      ]),
    [addedColumns, removedColumns],
  );
  const wanted = useMemo(() => columnsToShow(table, states, all), [table, states, all]);
  const columns = wanted.slice(0, shown.columns).map((at) => {
    const name = table.columns[at] ?? '';
    return { at, name, state: states.get(name) };
  });
  const differing = table.addedRows + table.removedRows + table.changedRows;
  return (
    <>
      {/* biome-ignore lint/a11y/noNoninteractiveTabindex: it scrolls, and the keyboard must reach it */}
      <section className="cell-changes" aria-label="Cells that differ" tabIndex={0}>
        <table>
          <thead>
            <tr>
              <th scope="col">Line</th>
              {columns.map(({ name, state }) => (
                <th key={name} scope="col" data-change={state}>
                  {state && `${SIGNS[state]} `}
                  {name}
                </th>
              ))}
            </tr>
          </thead>
          <tbody>
            {rows.slice(0, shown.rows).map((row, index) => (
              // biome-ignore lint/suspicious/noArrayIndexKey: the rows of a JSON table can share a line, and none moves
              <tr key={index} data-change={row.state}>
                <th scope="row" title={row.state === 'same' ? undefined : `This row was ${row.state}`}>
                  <span>{SIGNS[row.state]}</span>
                  {row.line}
                </th>
                {columns.map(({ at, state }) => (
                  <Cell key={at} row={row} at={at} column={state} />
                ))}
              </tr>
            ))}
          </tbody>
        </table>
      </section>
      <div className="row wrap">
        {rows.length > shown.rows && (
          <Button small onClick={() => setShown({ ...shown, rows: shown.rows * 4 })}>
            Show more rows ({formatNumber(rows.length - shown.rows)} left)
          </Button>
        )}
        {wanted.length > shown.columns && (
          <Button small onClick={() => setShown({ ...shown, columns: shown.columns * 4 })}>
            Show more columns ({formatNumber(wanted.length - shown.columns)} left)
          </Button>
        )}
        {differing > rows.length && (
          <p className="muted small">
            Of the {formatNumber(differing)} rows that differ, the first {formatNumber(rows.length)} can be
            shown.
          </p>
        )}
      </div>
    </>
  );
}

function Summary({ table }: { table: TableComparison }): ReactNode {
  const { addedColumns, removedColumns, addedRows, removedRows, changedCellCount } = table;
  const facts: [count: number, what: string, how: string, tone: Tone, names?: string[]][] = [
    [changedCellCount, 'cell', 'changed', 'warn'],
    [addedColumns.length, 'column', 'added', 'good', addedColumns],
    [removedColumns.length, 'column', 'removed', 'bad', removedColumns],
    [addedRows, 'row', 'added', 'good'],
    [removedRows, 'row', 'removed', 'bad'],
  ];
  return (
    <div className="row wrap" role="status">
      {facts.map(
        ([count, what, how, tone, names]) =>
          count > 0 && (
            <Badge key={what + how} tone={tone} title={names && listOf(names)}>
              {plural(count, what)} {how}
            </Badge>
          ),
      )}
      {table.reorderedRows && <Badge>rows reordered</Badge>}
      {table.reorderedColumns && <Badge>columns reordered</Badge>}
    </div>
  );
}

/** Two versions of a table, cell by cell. */
export function TableChanges({ before, after }: Record<'before' | 'after', ComparedFile>): ReactNode {
  const [key, setKey] = useState<string[]>();
  const [all, setAll] = useState<boolean>();
  const query = useQuery('table.compare', {
    dataset: before.dataset,
    fromPath: before.path,
    from: before.revision ?? 'HEAD',
    other: after.dataset,
    path: after.path,
    to: after.revision ?? null,
    key,
    limit: 0,
    rows: MOST_ROWS,
  });
  const steady = useSteady(query);
  if (steady.state === 'loading') return <Loading label="Comparing the cells…" />;
  if (steady.state === 'failed')
    return <ProblemNotice heading="The cells cannot be compared" problem={steady.problem} />;
  const table = steady.data;
  const unshared = new Set([...table.addedColumns, ...table.removedColumns]);
  // A row that came or went is told by all its cells.
  const showsAll = all ?? (table.addedRows + table.removedRows > 0 || table.key.length === 0);
  return (
    <>
      <Summary table={table} />
      <div className="row wrap small" aria-busy={query.state === 'loading'}>
        <KeyChooser
          columns={table.columns.filter((name) => !unshared.has(name))}
          value={table.key}
          onChange={setKey}
        />
        {table.rows.length > 0 && <Checkbox label="All columns" value={showsAll} onChange={setAll} />}
      </div>
      {table.notes.map((note) => (
        <p key={note} className="muted small breaks">
          {note}
        </p>
      ))}
      {table.rows.length > 0 ? (
        <Grid table={table} all={showsAll} />
      ) : (
        <p className="muted">
          No cell differs in the {plural(table.sameRows, 'row')}. The lines show what else does.
        </p>
      )}
    </>
  );
}
