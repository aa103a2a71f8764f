import type { Result } from '@shared/contract';
import type { Variable } from '@shared/contract/preview';
import { formatNumber, plural } from '@shared/format';
import { ChevronRight } from 'lucide-react';
import { type KeyboardEvent, type ReactNode, useId, useState } from 'react';
import { queryOf } from '../../engine/query-cache';
import { useAnswers, useQuery } from '../../engine/use-query';
import { VariableValues } from './VariableValues';
import { describeType, type Fetched, type Row, rowsOf } from './variable-rows';
import { type PreviewProps, Read } from './viewer/parts';

/** Fetches children page by page. `pending` holds the ids of the first children that are on their way. */
function useChildren(file: PreviewProps['file']): {
  fetched: Fetched;
  pending: ReadonlySet<string>;
  fetch(at: number[], from: number): void;
} {
  const [pages, setPages] = useState<{ id: string; at: number[]; from: number; attempt: string }[]>([]);
  const answers = useAnswers(
    pages.map(({ at, from, attempt }) => queryOf('preview.variables', { ...file, at, from }, attempt)),
  );
  const fetched = new Map<string, { children: Variable[]; problem?: string }>();
  const pending = new Set<string>();
  for (const [index, { id, at }] of pages.entries()) {
    const answer = answers[index];
    if (!answer || answer.state === 'loading') pending.add(id);
    else
      fetched.set(at.join(), {
        children: [...(fetched.get(at.join())?.children ?? []), ...(answer.data?.children ?? [])],
        problem: answer.state === 'failed' ? answer.problem.message : undefined,
      });
  }
  const fetch = (at: number[], from: number): void => {
    const id = [...at, from].join();
    if (!pending.has(id))
      setPages([...pages.filter((page) => page.id !== id), { id, at, from, attempt: crypto.randomUUID() }]);
  };
  return { fetched, pending, fetch };
}

function RowContent({ row, isPending }: { row: Row; isPending: boolean }): ReactNode {
  if ('left' in row) {
    if (isPending) return <span className="muted variable-note">Reading…</span>;
    return (
      <span className={`variable-note ${row.problem ? 'tone-warn' : 'link'}`}>
        {row.problem ?? `Show more (${formatNumber(row.left)} left)`}
      </span>
    );
  }
  const { name, count, summary } = row.variable;
  return (
    <>
      <span className="variable-twisty">{count > 0 && <ChevronRight aria-hidden />}</span>
      <span className="variable-name clip">{name}</span>
      <span className="muted variable-type">{describeType(row.variable)}</span>
      <span className="clip grow variable-summary" title={summary}>
        {summary.replace(/\s+/g, ' ')}
      </span>
    </>
  );
}

function Variables({ file, full, top }: PreviewProps & { top: Result<'preview.variables'> }): ReactNode {
  const { fetched, pending, fetch } = useChildren(file);
  const [open, setOpen] = useState<ReadonlySet<string>>(new Set());
  const [cursor, setCursor] = useState<string>();
  const prefix = useId();
  const isMatlab = top.family === 'matlab';
  const rows = rowsOf(
    { ...top, name: '', type: '', shape: null, summary: '' },
    fetched,
    open,
    isMatlab ? '.' : '/',
  );
  const index = rows.findIndex(({ id }) => id === cursor);
  const current = rows[index];
  const select = (id: string | undefined): void => {
    if (!id) return;
    setCursor(id);
    document.getElementById(prefix + id)?.scrollIntoView({ block: 'nearest' });
  };
  const activate = (row: Row): void => {
    setCursor(row.id);
    if ('left' in row) fetch(row.parent, row.at.at(-1) ?? 0);
    else if (row.variable.count > 0) {
      const next = new Set(open);
      if (!next.delete(row.id)) next.add(row.id);
      setOpen(next);
      if (!row.variable.children && !fetched.has(row.id)) fetch(row.at, 0);
    }
  };
  const onKeyDown = (event: KeyboardEvent): void => {
    const target = { ArrowDown: index + 1, ArrowUp: index - 1, Home: 0, End: rows.length - 1 }[event.key];
    const isOpen = !!current && open.has(current.id);
    if (target !== undefined) select(rows[target]?.id);
    else if (!current) return;
    else if (event.key === 'ArrowLeft' && !isOpen) select(current.at.slice(0, -1).join());
    else if (event.key === 'ArrowRight' && isOpen) select(rows[index + 1]?.id);
    else if (['ArrowLeft', 'ArrowRight', 'Enter', ' '].includes(event.key)) activate(current);
    else return;
    event.preventDefault();
  };
  const chosen = current && 'variable' in current ? current : undefined;
  const hasDetails = chosen && (chosen.variable.count === 0 || !isMatlab);
  return (
    <>
      <div className="variables">
        <div
          role="tree"
          className="preview-frame variable-tree"
          aria-label={`Variables of ${file.path}`}
          tabIndex={0}
          aria-activedescendant={current && prefix + current.id}
          onKeyDown={onKeyDown}
        >
          {rows.map((row) => (
            // biome-ignore lint/a11y/useKeyWithClickEvents lint/a11y/useFocusableInteractive: the tree keeps the focus and takes the keys
            <div
              key={row.id}
              id={prefix + row.id}
              role="treeitem"
              data-variable={'label' in row ? row.label : undefined}
              aria-level={row.at.length}
              aria-selected={row.id === cursor}
              aria-expanded={'variable' in row && row.variable.count > 0 ? open.has(row.id) : undefined}
              style={{ paddingLeft: 14 * Math.min(row.at.length - 1, 16) }}
              onClick={() => activate(row)}
            >
              <RowContent row={row} isPending={pending.has(row.id)} />
            </div>
          ))}
        </div>
        {(full || hasDetails) && (
          <div className="variable-details">
            {chosen && (
              <p className="breaks">
                <strong className="mono">{chosen.label}</strong>{' '}
                <span className="muted small">{describeType(chosen.variable)}</span>
              </p>
            )}
            {hasDetails ? (
              <VariableValues key={chosen.id} file={file} at={chosen.at} label={chosen.label} />
            ) : (
              <p className="muted">Choose a variable to see its values.</p>
            )}
            {full && !chosen && !isMatlab && <VariableValues file={file} at={[]} label="the file" />}
          </div>
        )}
      </div>
      <p className="muted small">
        {top.format} · {plural(top.count, isMatlab ? 'variable' : 'item')}
      </p>
    </>
  );
}

export default function VariablesPreview(props: PreviewProps): ReactNode {
  return (
    <Read query={useQuery('preview.variables', props.file)} facts={props.facts}>
      {(top) => <Variables {...props} top={top} />}
    </Read>
  );
}
