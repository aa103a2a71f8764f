import type { Fix, Problem } from '@shared/errors';
import { CircleAlert, CircleCheck, Info, LoaderCircle, type LucideIcon, TriangleAlert } from 'lucide-react';
import type { ReactNode } from 'react';
import { oncePerDoubleClick } from '../engine/double-click';
import { applyFix } from '../engine/jobs';
import type { Query } from '../engine/use-query';
import { Button } from './Button';
import { Disclosure } from './fields';
import './status.css';
import { Verbatim } from './Verbatim';

export type Tone = 'plain' | 'accent' | 'good' | 'warn' | 'bad';
const ICONS: Record<Tone, LucideIcon> = {
  plain: Info,
  accent: Info,
  good: CircleCheck,
  warn: TriangleAlert,
  bad: CircleAlert,
};

export function Badge({
  tone = 'plain',
  icon: Icon,
  title,
  children,
}: {
  tone?: Tone;
  icon?: LucideIcon;
  title?: string;
  children: ReactNode;
}): ReactNode {
  return (
    <span className="badge" data-tone={tone} title={title}>
      {Icon && <Icon aria-hidden />}
      {children}
    </span>
  );
}

/** A share from 0 to 1, or `null` for work of unknown length. It is decoration: say the figure in words beside it. */
export function Bar({ value, tone = 'accent' }: { value: number | null; tone?: Tone }): ReactNode {
  return (
    <span className="bar" data-tone={tone} data-unknown={value === null} aria-hidden>
      <span style={value === null ? undefined : { width: `${value > 0 ? Math.max(3, value * 100) : 0}%` }} />
    </span>
  );
}

export function Notice({
  tone = 'plain',
  action,
  children,
}: {
  tone?: Tone;
  action?: ReactNode;
  children: ReactNode;
}): ReactNode {
  const Icon = ICONS[tone];
  return (
    <div className="notice" data-tone={tone} role={tone === 'bad' ? 'alert' : undefined}>
      <Icon aria-hidden />
      <div className="stack tight grow">{children}</div>
      {action}
    </div>
  );
}

interface Mending {
  /** Those of other failures with the same cause. A button applies all that have its label, one for each dataset. */
  fixes?: Fix[];
  onFixed?(): void;
}

function FixButton({ fix, fixes = [], onFixed }: Mending & { fix: Fix }): ReactNode {
  const alike = fixes.filter(({ label, method }) => label === fix.label && method === fix.method);
  const mend = async (): Promise<void> => {
    for (const one of alike.length > 0 ? alike : [fix]) if (!(await applyFix(one))) return;
    onFixed?.();
  };
  return (
    <Button small onClick={() => oncePerDoubleClick(fix, mend)}>
      {fix.label}
    </Button>
  );
}

/** What happened, a button for the next step, and the tool's own text one click away. */
export function ProblemNotice({
  problem,
  heading,
  ...mending
}: Mending & { problem: Problem; heading?: string }): ReactNode {
  const { message, fix, sources = [] } = problem;
  const listed = sources.length > 1 ? sources : [];
  const isListed = listed.some((source) => source.fix?.label === fix?.label);
  const details = listed.flatMap(({ source, detail }) => (detail ? [`${source}:\n${detail}`] : []));
  const detail = details.join('\n\n') || problem.detail;
  return (
    <Notice tone="bad" action={fix && !isListed && <FixButton fix={fix} {...mending} />}>
      {heading && <strong className="breaks">{heading}</strong>}
      <p className="breaks">{listed.length > 0 ? message.split('\n', 1) : message}</p>
      {listed.length > 0 && (
        <ul className="sources plain-list" aria-label="Sources">
          {listed.map((source) => (
            <li key={`${source.source} ${source.message}`}>
              <strong className="breaks">{source.source}</strong>
              <span className="breaks">{source.message}</span>
              <span>{source.fix && <FixButton fix={source.fix} {...mending} />}</span>
            </li>
          ))}
        </ul>
      )}
      {detail && (
        <Disclosure label="Details">
          <Verbatim label="details" text={detail} />
        </Disclosure>
      )}
    </Notice>
  );
}

export function Spinner(): ReactNode {
  return <LoaderCircle className="spin" aria-hidden />;
}

export function Loading({ label = 'Loading…' }: { label?: string }): ReactNode {
  return (
    <div className="loading" role="status">
      <Spinner />
      {label}
    </div>
  );
}

export function Empty({
  icon: Icon,
  title,
  action,
  children,
}: {
  icon: LucideIcon;
  title: string;
  action?: ReactNode;
  children?: ReactNode;
}): ReactNode {
  return (
    <div className="empty">
      <span className="empty-icon">
        <Icon aria-hidden />
      </span>
      <h2>{title}</h2>
      {children && <p className="muted breaks">{children}</p>}
      {action && <div className="row wrap">{action}</div>}
    </div>
  );
}

/** For a query that adds to a view, whose failure must not pass for "there is none". */
export function IfFailed({ query, heading }: { query: Query<unknown>; heading: string }): ReactNode {
  return query.state === 'failed' && <ProblemNotice heading={heading} problem={query.problem} />;
}

/** Stands for a figure that could not be read. */
export function Unknown({ problem }: { problem: Problem }): ReactNode {
  return (
    <span className="tone-warn" role="img" aria-label="unknown" title={problem.message}>
      ?
    </span>
  );
}

/** A query's three states. */
export function Loaded<T>({ query, children }: { query: Query<T>; children(data: T): ReactNode }): ReactNode {
  if (query.state === 'loading') return <Loading />;
  return query.state === 'failed' ? <ProblemNotice problem={query.problem} /> : children(query.data);
}
