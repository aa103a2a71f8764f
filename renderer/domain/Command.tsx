import { plural } from '@shared/format';
import type { ReactNode } from 'react';
import { Verbatim } from '../ui/Verbatim';

const LONG = { lines: 8, characters: 600 };

/** A recorded command, for a user to judge: no character in it is invisible, and its length is no surprise. */
export function Command({ text }: { text: string }): ReactNode {
  const plain = text.replace(
    /(?![\n\t])[\p{Cc}\p{Cf}]/gu,
    (hidden) => `⟨U+${hidden.codePointAt(0)?.toString(16)}⟩`,
  );
  const lines = text.split('\n').length;
  return (
    <div className="stack tight">
      <Verbatim label="command" text={plain} />
      {(lines > LONG.lines || text.length > LONG.characters) && (
        <span className="muted small">
          {plural(lines, 'line')}, {plural(text.length, 'character')}. Scroll to read all of it.
        </span>
      )}
    </div>
  );
}

export const subjectOf = (message: string): string => message.trim().split('\n', 1)[0] || '(no message)';
