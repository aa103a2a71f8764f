import { formatNumber } from '@shared/format';
import { type ReactNode, useMemo, useState } from 'react';
import { Button } from './Button';
import './diff.css';

const LINES_AT_ONCE = 1500;
const LINE_LENGTH = 2000;
const KINDS: Record<string, Line['kind']> = { '+': 'added', '-': 'removed', ' ': 'same', '\\': 'hunk' };
const SIGNS = { added: '+', removed: '−', same: '' };

interface Line {
  at: number;
  kind: 'file' | 'hunk' | 'added' | 'removed' | 'same';
  text: string;
  before?: number;
  after?: number;
}

function linesOf(patch: string): Line[] {
  const lines: Line[] = [];
  let [before, after, inHunk] = [0, 0, false];
  for (const [at, text] of patch.split('\n').entries()) {
    const hunk = /^@@ -(\d+)(?:,\d+)? \+(\d+)/.exec(text);
    const kind: Line['kind'] | undefined = inHunk ? KINDS[text.charAt(0)] : undefined;
    inHunk = Boolean(hunk ?? kind);
    if (hunk) {
      [before, after] = [Number(hunk[1]), Number(hunk[2])];
      lines.push({ at, kind: 'hunk', text });
    } else if (kind) {
      lines.push({
        at,
        kind,
        text: text.length > LINE_LENGTH ? `${text.slice(1, LINE_LENGTH)}…` : text.slice(1),
        before: kind === 'removed' || kind === 'same' ? before++ : undefined,
        after: kind === 'added' || kind === 'same' ? after++ : undefined,
      });
    } else if (text.startsWith('diff --git '))
      lines.push({ at, kind: 'file', text: text.replace(/^.* "?b\/|"$/g, '') });
  }
  return lines;
}

/** A unified diff, of one file or of several. */
export function Diff({ patch }: { patch: string }): ReactNode {
  const lines = useMemo(() => linesOf(patch), [patch]);
  const [shown, setShown] = useState(LINES_AT_ONCE);
  if (lines.length === 0) return <p className="muted">No line differs.</p>;
  return (
    <div className="diff">
      {lines.slice(0, shown).map(({ at, kind, text, before, after }) => (
        <div key={at} data-line={kind}>
          {kind !== 'file' && kind !== 'hunk' && (
            <>
              <span aria-hidden>{before}</span>
              <span aria-hidden>{after}</span>
              <span>{SIGNS[kind]}</span>
            </>
          )}
          <code>{text}</code>
        </div>
      ))}
      {lines.length > shown && (
        <Button small onClick={() => setShown(shown + LINES_AT_ONCE)}>
          Show more ({formatNumber(lines.length - shown)} lines left)
        </Button>
      )}
    </div>
  );
}
