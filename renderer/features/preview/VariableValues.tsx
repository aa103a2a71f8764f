import { VALUE_PAGE } from '@shared/contract/preview';
import { formatNumber } from '@shared/format';
import { ChevronLeft, ChevronRight } from 'lucide-react';
import { type ReactNode, useState } from 'react';
import { IconButton } from '../../ui/Button';
import { Facts } from '../../ui/layout';
import { Loading, Notice, Spinner } from '../../ui/status';
import { DataGrid } from './viewer/DataGrid';
import { type PreviewProps, ReadProblem, Scroller, useSteadyQuery } from './viewer/parts';

interface PagerProps {
  name: string;
  first: number;
  step: number;
  total: number;
  base: number;
  onChange(first: number): void;
}

function Pager({ name, first, step, total, base, onChange }: PagerProps): ReactNode {
  if (total <= step) return null;
  const go = (to: number): void => onChange(Math.max(0, Math.min(total - 1, Math.floor(to) || 0)));
  return (
    <div className="pager small">
      <IconButton
        small
        icon={ChevronLeft}
        label={`Earlier ${name}s`}
        disabled={first === 0}
        onClick={() => go(first - step)}
      />
      <label className="row muted">
        {name !== 'layer' ? `From ${name}` : 'Layer'}
        <input
          className="input"
          type="number"
          min={base}
          max={total - 1 + base}
          value={first + base}
          onChange={(event) => go(event.target.valueAsNumber - base)}
        />
        of {formatNumber(total)}
      </label>
      <IconButton
        small
        icon={ChevronRight}
        label={`Later ${name}s`}
        disabled={first + step >= total}
        onClick={() => go(first + step)}
      />
    </div>
  );
}

export function VariableValues({
  file,
  at,
  label,
}: Pick<PreviewProps, 'file'> & { at: number[]; label: string }): ReactNode {
  const [place, setPlace] = useState({ row: 0, column: 0, layer: 0 });
  const { query, answered, busy } = useSteadyQuery('preview.values', { ...file, at, ...place });
  if (query.state === 'loading') return <Loading />;
  if (query.state === 'failed' && query.problem.sources) return <ReadProblem problem={query.problem} />;
  if (query.state === 'failed') return <Notice tone="warn">{query.problem.message}</Notice>;
  const { attributes, values } = query.data;
  const only = values?.size.every((side) => side === 1) ? values.rows[0]?.[0] : undefined;
  const page = values?.page ?? VALUE_PAGE;
  const steps = [
    ['row', page.rows],
    ['column', page.columns],
    ['layer', 1],
  ] as const;
  return (
    <>
      {attributes.length > 0 && (
        <Scroller label={`Attributes of ${label}`} className="variable-attributes small">
          <Facts facts={Object.fromEntries(attributes)} />
        </Scroller>
      )}
      {only !== undefined && (
        <Scroller label={`Value of ${label}`} className="variable-attributes mono breaks">
          {only}
        </Scroller>
      )}
      {values && only === undefined && (
        <>
          <DataGrid
            key={JSON.stringify(answered)}
            label={`Values of ${label}`}
            columns={values.columns}
            rows={values.rows}
            firstNumber={(answered?.row ?? 0) + values.base}
            minWidth={56}
          />
          <div className="row wrap">
            {steps.map(([name, step], axis) => (
              <Pager
                key={name}
                {...{ name, step }}
                first={place[name]}
                total={values.size[axis] ?? 0}
                base={values.base}
                onChange={(first) => setPlace({ ...place, [name]: first })}
              />
            ))}
            {busy && file.stream && <Spinner />}
          </div>
        </>
      )}
    </>
  );
}
