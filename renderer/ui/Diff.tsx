import { formatNumber } from '@shared/format';
import { memo, type ReactNode, useMemo, useState } from 'react';
import { Button } from './Button';
import './diff.css';
import { piecesOf } from './diff-words';

const LINES_AT_ONCE = 1500;
const KINDS: Record<string, Line['kind']> = { '+': 'added', '-': 'removed', ' ': 'same', '\\': 'hunk' };
const SIGNS = { added: '+', removed: '−', same: '' };

interface Line {
  at: number;
  kind: 'file' | 'hunk' | 'added' | 'removed' | 'same';
  text: string;
  before?: number;
  after?: number;
  /** The line that it replaces, or that replaces it. */
  partner?: string;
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
        text: text.slice(1),
        before: kind === 'removed' || kind === 'same' ? before++ : undefined,
        after: kind === 'added' || kind === 'same' ? after++ : undefined,
      });
    } else if (text.startsWith('diff --git '))
      lines.push({ at, kind: 'file', text: text.replace(/^.* "?b\/|"$/g, '') });
  }
  return pairUp(lines);
}

/** Gives each removed line the added one that stands in its place. */
function pairUp(lines: Line[]): Line[] {
  let removed: Line[] = [];
  let added = 0;
  for (const line of lines) {
    if (line.kind === 'same' || line.text.startsWith('@@') || (line.kind === 'removed' && added > 0))
      [removed, added] = [[], 0];
    if (line.kind === 'removed') removed.push(line);
    const old = line.kind === 'added' ? removed[added++] : undefined;
    if (old) [old.partner, line.partner] = [line.text, old.text];
  }
  return lines;
}

const Text = memo(function Text({ line: { kind, text, partner } }: { line: Line }): ReactNode {
  return (
    <code>
      {piecesOf(text, partner, kind === 'added').map(({ at, text, differs }) =>
        differs ? <mark key={at}>{text}</mark> : text,
      )}
    </code>
  );
});

/** A unified diff, of one file or of several. */
export function Diff({ patch }: { patch: string }): ReactNode {
  const lines = useMemo(() => linesOf(patch), [patch]);
  const [shown, setShown] = useState(LINES_AT_ONCE);
  if (lines.length === 0) return <p className="muted">No line differs.</p>;
  return (
    <div className="diff">
      {lines.slice(0, shown).map((line) => (
        <div key={line.at} data-line={line.kind}>
          {line.kind !== 'file' && line.kind !== 'hunk' && (
            <>
              <span aria-hidden>{line.before}</span>
              <span aria-hidden>{line.after}</span>
              <span>{SIGNS[line.kind]}</span>
            </>
          )}
          <Text line={line} />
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
