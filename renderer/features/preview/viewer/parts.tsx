import type { Params, Result } from '@shared/contract';
import type { FileFacts, Scaled } from '@shared/contract/preview';
import type { Problem } from '@shared/errors';
import { formatBytes, formatNumber } from '@shared/format';
import { createContext, type ReactNode, type Ref, useContext, useState } from 'react';
import type { ReadName } from '../../../engine/aspects';
import { type Query, useQuery } from '../../../engine/use-query';
import { Button } from '../../../ui/Button';
import { Facts } from '../../../ui/layout';
import { Loading, Notice, ProblemNotice } from '../../../ui/status';

export interface PreviewProps {
  file: { dataset: string; path: string; revision?: string; stream?: boolean };
  facts: FileFacts;
  /** In the full-size dialog, not in the inspector. */
  full: boolean;
  /** A README as part of another page, with no frame. */
  prose?: boolean;
}

/** For parameters that change as the user drags: one call at a time, and the last answer stays up meanwhile. */
export function useSteadyQuery<M extends ReadName>(
  method: M,
  params: Params<M> | null,
): { query: Query<Result<M>>; answered: Params<M> | null; busy: boolean } {
  const [asked, setAsked] = useState(params);
  const query = useQuery(method, asked);
  const [last, setLast] = useState({ query, answered: asked });
  const behind = JSON.stringify(asked) !== JSON.stringify(params);
  if (query.state !== 'loading' && query !== last.query) setLast({ query, answered: asked });
  if (behind && (query.state !== 'loading' || asked === null)) setAsked(params);
  return { ...last, busy: behind || query.state === 'loading' };
}

export function fromBase64(text: string): Uint8Array<ArrayBuffer> {
  const binary = atob(text);
  const bytes = new Uint8Array(binary.length);
  for (let at = 0; at < bytes.length; at++) bytes[at] = binary.charCodeAt(at);
  return bytes;
}

export function rounded(value: number, digits = 4): string {
  return String(
    Math.abs(value) >= 10 ** digits && Math.abs(value) < 1e15
      ? Math.round(value)
      : Number(value.toPrecision(digits)),
  );
}

export function spellScaled({ stored, slope, intercept }: Scaled): string {
  return `the stored ${stored} × ${rounded(slope, 7)} ${intercept < 0 ? '−' : '+'} ${rounded(Math.abs(intercept), 7)}`;
}

/** Shows the file's own text in place of what Lading has made of it; `null` where that is not to be had. */
export const ShowAsWritten = createContext<(() => void) | null>(null);

function AsWritten(): ReactNode {
  const show = useContext(ShowAsWritten);
  return (
    show && (
      <>
        {' '}
        <button type="button" className="link" onClick={show}>
          Show as written
        </button>
      </>
    )
  );
}

/** What is known of a file that cannot be shown, and why it cannot. */
export function NoPreview({
  facts,
  problem,
}: {
  facts: FileFacts;
  problem?: Pick<Problem, 'message'>;
}): ReactNode {
  const plain = facts.size === 0 ? 'This file is empty.' : 'Lading has no preview for this kind of file.';
  return (
    <div className="stack">
      <Notice tone={problem ? 'warn' : 'plain'}>
        <p className="breaks">
          {problem?.message ?? plain}
          <AsWritten />
        </p>
      </Notice>
      {facts.size > 0 && (
        <Facts
          facts={{
            'Looks like': facts.format,
            Length: `${formatBytes(facts.size)}${facts.size < 1000 ? '' : ` (${formatNumber(facts.size)} bytes)`}`,
            'Starts with': <span className="mono">{facts.start.replace(/..(?!$)/g, '$& ')}</span>,
          }}
        />
      )}
    </div>
  );
}

/** Starts the preview of a file that is not here anew. */
export const TryAgain = createContext(() => {});

/** A failure of the file's sources, which says nothing of the file itself. */
export function ReadProblem({ problem }: { problem: Problem }): ReactNode {
  const tryAgain = useContext(TryAgain);
  return (
    <>
      <ProblemNotice problem={problem} onFixed={tryAgain} />
      <div className="row">
        <Button small onClick={tryAgain}>
          Try again
        </Button>
      </div>
    </>
  );
}

export function Read<T>({
  query,
  facts,
  children,
}: {
  query: Query<T>;
  facts: FileFacts;
  children(data: T): ReactNode;
}): ReactNode {
  if (query.state === 'loading') return <Loading />;
  if (query.state === 'failed' && query.problem.sources) return <ReadProblem problem={query.problem} />;
  return query.state === 'failed' ? (
    <NoPreview facts={facts} problem={query.problem} />
  ) : (
    children(query.data)
  );
}

/** What was interpreted or left out, with the way to the file as it is written. */
export function Notes({ notes }: { notes: string[] }): ReactNode {
  if (notes.length === 0) return null;
  return (
    <Notice>
      {notes.map((note) => (
        <p key={note} className="small breaks">
          {note}
          {note === notes.at(-1) && <AsWritten />}
        </p>
      ))}
    </Notice>
  );
}

/** A framed area that the keyboard can scroll. */
export function Scroller({
  label,
  className,
  ref,
  children,
}: {
  label: string;
  className: string;
  ref?: Ref<HTMLElement>;
  children: ReactNode;
}): ReactNode {
  return (
    // biome-ignore lint/a11y/noNoninteractiveTabindex: a keyboard must be able to scroll it
    <section ref={ref} className={`preview-frame ${className}`} aria-label={label} tabIndex={0}>
      {children}
    </section>
  );
}

/** A select for a toolbar, where a label above it has no room. `options` pairs each value with its label. */
export function Picker({
  label,
  value,
  options,
  onChange,
}: {
  label: string;
  value: string;
  options: [string, string][];
  onChange(value: string): void;
}): ReactNode {
  return (
    <select
      className="input preview-picker"
      aria-label={label}
      title={label}
      value={value}
      onChange={(event) => onChange(event.target.value)}
    >
      {options.map(([option, text]) => (
        <option key={option} value={option}>
          {text}
        </option>
      ))}
    </select>
  );
}

export const ENCODINGS: [string, string][] = [
  ['', 'Detect encoding'],
  ['utf-8', 'UTF-8'],
  ['utf-16le', 'UTF-16'],
  ['windows-1252', 'Western (Windows)'],
  ['macintosh', 'Western (Mac)'],
  ['cp850', 'Western (DOS)'],
  ['windows-1250', 'Central European'],
  ['windows-1251', 'Cyrillic'],
  ['windows-1253', 'Greek'],
  ['windows-1254', 'Turkish'],
  ['shift_jis', 'Japanese'],
  ['gb18030', 'Chinese, simplified'],
  ['big5', 'Chinese, traditional'],
  ['euc-kr', 'Korean'],
];
