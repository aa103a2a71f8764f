import type { Params, Result } from '@shared/contract';
import { isDecimal } from '@shared/decimal';
import { formatNumber, plural } from '@shared/format';
import { ArrowDown, ArrowUp } from 'lucide-react';
import { type ReactNode, useMemo, useState } from 'react';
import { useQuery } from '../../engine/use-query';
import { useSettled, useSteady } from '../../engine/use-steady';
import { SearchBox } from '../../ui/fields';
import { Spinner } from '../../ui/status';
import { parseRowFilter } from './row-filter';
import { profileOf, sortedOrder } from './viewer/columns';
import { DataGrid, type Sort } from './viewer/DataGrid';
import { ENCODINGS, Notes, Picker, type PreviewProps, Read } from './viewer/parts';

const MOST_ROWS = 100_000;
const DELIMITERS: [string, string][] = [
  ['', 'Detect separator'],
  [',', 'Commas'],
  [';', 'Semicolons'],
  ['\t', 'Tabs'],
  ['|', 'Bars'],
  [' ', 'Spaces'],
];
const HEADER_LINES: [string, string][] = [
  ['', 'Detect header'],
  ['0', 'No header'],
  ...Array.from({ length: 20 }, (_, at): [string, string] => [`${at + 1}`, `Header on line ${at + 1}`]),
];

const DECIMALS: [string, string][] = [
  ['', 'Detect decimal commas'],
  ['kept', 'Commas as written'],
  ['points', 'Decimal commas as points'],
];

type Rows = Result<'table.preview'>;

interface HeaderProps {
  name: string;
  rows: string[][];
  column: number;
  sort?: Sort;
  onSort(sort?: Sort): void;
}

function ColumnHeader({ name, rows, column, sort, onSort }: HeaderProps): ReactNode {
  const { type, bars, summary, missing, spellings } = useMemo(() => profileOf(rows, column), [rows, column]);
  const own = sort?.column === column ? sort : undefined;
  const written = spellings.map((cell) => cell || 'empty').join(', ');
  const tallest = Math.max(...bars);
  const path = bars
    .map((count, at) => `M${at + 0.08} 1h.84V${(count && 0.94 - (0.94 * count) / tallest + 1e-6) || 1}h-.84z`)
    .join('');
  return (
    <button
      type="button"
      className="column-header"
      title={`${name}: ${type}, ${summary || 'no values'}, ${formatNumber(missing)} missing${written && ` (${written})`}. Click to sort.`}
      onClick={() => onSort(own?.descending ? undefined : { column, descending: !!own })}
    >
      <span className="row">
        <strong className="clip grow">{name}</strong>
        {own && (own.descending ? <ArrowDown aria-hidden /> : <ArrowUp aria-hidden />)}
      </span>
      <span className="muted clip">
        {type}
        {missing > 0 && type !== 'empty' && ` · ${formatNumber(missing)} missing`}
      </span>
      <svg
        className="histogram"
        data-type={type}
        data-counts={bars.join()}
        viewBox={`0 0 ${Math.max(bars.length, 6)} 1`}
        preserveAspectRatio="none"
        aria-hidden
      >
        <path d={path} />
      </svg>
      <span className="muted clip">{summary}</span>
    </button>
  );
}

/** How many rows there are, and how many of them were looked at. */
function extentOf({ columns, rows, complete, filtered }: Rows): string {
  const cover = 'sorting and histograms cover these rows only.';
  if (!filtered) {
    const size = `${plural(rows.length, 'row')} · ${plural(columns.length, 'column')}`;
    return complete ? size : `The first ${size}. Counts, ${cover}`;
  }
  const { matched, searched, whole } = filtered;
  return [
    `${formatNumber(matched)} of ${whole ? '' : 'the first '}${plural(searched, 'row')} ${matched === 1 ? 'matches' : 'match'}.`,
    whole ? '' : 'The rest of the file was not searched.',
    rows.length < matched ? `The first ${formatNumber(rows.length)} are shown, and ${cover}` : '',
  ].join(' ');
}

function Table({ table, label }: { table: Rows; label: string }): ReactNode {
  const { columns, rows, filtered } = table;
  const [sort, setSort] = useState<Sort>();
  const order = useMemo(() => sort && sortedOrder(rows, sort.column, sort.descending), [rows, sort]);
  return (
    <>
      <DataGrid
        key={columns.length}
        {...{ label, columns, rows, order, sort }}
        firstNumber={1}
        numbers={filtered?.numbers}
        minWidth={112}
        header={(column) => (
          <ColumnHeader name={columns[column] ?? ''} {...{ rows, column, sort }} onSort={setSort} />
        )}
      />
      <p className="muted small" aria-live="polite">
        {extentOf(table)}
      </p>
    </>
  );
}

/** A test that this table can answer, to show how one is written. */
function exampleFor({ columns, rows }: Rows): string {
  const at = columns.findIndex((name, index) => name.length <= 14 && isDecimal(rows[0]?.[index] ?? ''));
  return at < 0
    ? `${columns.at(-1)} = ${rows[0]?.at(-1)?.slice(0, 20) || 'n/a'}`
    : `${columns[at]} <= ${rows[0]?.[at]}`;
}

/** The engine filters the file, so rows are found beyond those that are shown. */
function Filterable({
  table,
  params,
  ...props
}: PreviewProps & { table: Rows; params: Params<'table.preview'> }): ReactNode {
  const [typed, setTyped] = useState('');
  const settled = useSettled(typed.slice(0, 300), 250);
  const { where, search, unknown } = parseRowFilter(settled, table.columns);
  const isOn = where.length > 0 || search !== '';
  const found = useQuery(
    'table.preview',
    isOn ? { ...params, where, search, limit: props.full ? MOST_ROWS : undefined } : null,
  );
  const all = useMemo(() => ({ state: 'ready' as const, data: table }), [table]);
  const shown = useSteady(isOn ? found : all);
  return (
    <>
      <Notes notes={(shown.data ?? table).notes} />
      <div className="row table-filter">
        <SearchBox
          label="Filter rows"
          placeholder={`Filter by text, or by ${exampleFor(table)}`}
          value={typed}
          onChange={setTyped}
        />
        {isOn && found.state === 'loading' && (
          <span className="row muted small" role="status">
            <Spinner />
            Searching…
          </span>
        )}
      </div>
      {unknown && (
        <p className="small tone-warn breaks">No column is called “{unknown}”, so this is sought as text.</p>
      )}
      <Read query={shown} facts={props.facts}>
        {(rows) => <Table table={rows} label={`Rows of ${props.file.path}`} />}
      </Read>
    </>
  );
}

export default function TablePreview(props: PreviewProps): ReactNode {
  const { file, facts, full } = props;
  const [encoding, setEncoding] = useState('');
  const [delimiter, setDelimiter] = useState('');
  const [headerLine, setHeaderLine] = useState('');
  const [commas, setCommas] = useState('');
  const params = {
    ...file,
    keepBadRows: true,
    encoding: encoding || undefined,
    delimiter: delimiter || undefined,
    headerLine: headerLine ? Number(headerLine) : undefined,
    decimalComma: commas ? commas === 'points' : undefined,
  };
  const first = useQuery('table.preview', params);
  const more = useQuery(
    'table.preview',
    full && first.data?.complete === false ? { ...params, limit: MOST_ROWS } : null,
  );
  return (
    <>
      {full && (
        <div className="preview-tools">
          <Picker label="Header" value={headerLine} options={HEADER_LINES} onChange={setHeaderLine} />
          <Picker label="Separator" value={delimiter} options={DELIMITERS} onChange={setDelimiter} />
          <Picker label="Decimal commas" value={commas} options={DECIMALS} onChange={setCommas} />
          <Picker label="Encoding" value={encoding} options={ENCODINGS} onChange={setEncoding} />
        </div>
      )}
      {more.state === 'failed' && <Notes notes={[more.problem.message]} />}
      <Read query={more.data ? more : first} facts={facts}>
        {(table) => <Filterable {...props} {...{ table, params }} />}
      </Read>
    </>
  );
}
