import type { Result } from '@shared/contract';
import { formatNumber, plural } from '@shared/format';
import { ArrowDown, ArrowUp } from 'lucide-react';
import { type ReactNode, useMemo, useState } from 'react';
import { useQuery } from '../../engine/use-query';
import { profileOf, sortedOrder } from './columns';
import { DataGrid, type Sort } from './DataGrid';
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
  ...Array.from({ length: 20 }, (_, at): [string, string] => [`${at + 1}`, `Header on line ${at + 1}`]),
];

interface HeaderProps {
  name: string;
  rows: string[][];
  column: number;
  sort?: Sort;
  onSort(sort?: Sort): void;
}

function ColumnHeader({ name, rows, column, sort, onSort }: HeaderProps): ReactNode {
  const { type, bars, summary, missing } = useMemo(() => profileOf(rows, column), [rows, column]);
  const own = sort?.column === column ? sort : undefined;
  const tallest = Math.max(...bars);
  const path = bars
    .map((count, at) => `M${at + 0.08} 1h.84V${(count && 0.94 - (0.94 * count) / tallest + 1e-6) || 1}h-.84z`)
    .join('');
  return (
    <button
      type="button"
      className="column-header"
      title={`${name}: ${type}, ${summary || 'no values'}, ${formatNumber(missing)} missing. Click to sort.`}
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

function Table({
  table: { columns, rows, complete, notes },
  label,
}: {
  table: Result<'table.preview'>;
  label: string;
}): ReactNode {
  const [sort, setSort] = useState<Sort>();
  const order = useMemo(() => sort && sortedOrder(rows, sort.column, sort.descending), [rows, sort]);
  const size = `${plural(rows.length, 'row')} · ${plural(columns.length, 'column')}`;
  return (
    <>
      <Notes notes={notes} />
      <DataGrid
        key={columns.length}
        {...{ label, columns, rows, order, sort }}
        firstNumber={1}
        minWidth={112}
        header={(column) => (
          <ColumnHeader name={columns[column] ?? ''} {...{ rows, column, sort }} onSort={setSort} />
        )}
      />
      <p className="muted small">
        {complete ? size : `The first ${size}. Counts, sorting and histograms cover these rows only.`}
      </p>
    </>
  );
}

export default function TablePreview({ file, facts, full }: PreviewProps): ReactNode {
  const [encoding, setEncoding] = useState('');
  const [delimiter, setDelimiter] = useState('');
  const [headerLine, setHeaderLine] = useState('');
  const params = {
    ...file,
    keepBadRows: true,
    encoding: encoding || undefined,
    delimiter: delimiter || undefined,
    headerLine: Number(headerLine) || undefined,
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
          <Picker label="Encoding" value={encoding} options={ENCODINGS} onChange={setEncoding} />
        </div>
      )}
      {more.state === 'failed' && <Notes notes={[more.problem.message]} />}
      <Read query={more.data ? more : first} facts={facts}>
        {(table) => <Table table={table} label={`Rows of ${file.path}`} />}
      </Read>
    </>
  );
}
