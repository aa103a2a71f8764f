import type { JobStatus } from '@shared/contract/batch';
import { baseName } from '@shared/paths';
import { Ban, Check, CircleDashed, GitMerge, LoaderCircle, type LucideIcon, Split, X } from 'lucide-react';
import { type KeyboardEvent, type ReactNode, useId } from 'react';
import type { Tone } from '../../ui/status';

export const STATES: Record<JobStatus['state'], { icon: LucideIcon; tone: Tone; words: string }> = {
  queued: { icon: CircleDashed, tone: 'plain', words: 'queued' },
  running: { icon: LoaderCircle, tone: 'accent', words: 'running' },
  finished: { icon: Check, tone: 'good', words: 'finished' },
  merged: { icon: GitMerge, tone: 'good', words: 'merged' },
  failed: { icon: X, tone: 'bad', words: 'failed' },
  cancelled: { icon: Ban, tone: 'plain', words: 'cancelled' },
  conflict: { icon: Split, tone: 'warn', words: 'in conflict' },
};

/** More jobs than this are squares without names. */
const NAMED_UP_TO = 120;

interface JobGridProps {
  jobs: [index: number, job: JobStatus][];
  chosen?: number;
  onChoose(index: number): void;
}

export function JobGrid({ jobs, chosen, onChoose }: JobGridProps): ReactNode {
  const id = useId();
  const at = jobs.findIndex(([index]) => index === chosen);
  const named = jobs.length <= NAMED_UP_TO;
  const onKeyDown = (event: KeyboardEvent): void => {
    const columns = getComputedStyle(event.currentTarget).gridTemplateColumns.split(' ').length;
    const steps: Record<string, number> = {
      ArrowLeft: -1,
      ArrowRight: 1,
      ArrowUp: -columns,
      ArrowDown: columns,
    };
    const step = steps[event.key];
    const [next] = (step && jobs[at < 0 ? 0 : at + step]) || [];
    if (next === undefined) return;
    event.preventDefault();
    onChoose(next);
    document.getElementById(id + next)?.scrollIntoView({ block: 'nearest' });
  };
  return (
    <div
      className="job-grid"
      role="listbox"
      aria-label="Jobs"
      aria-activedescendant={at < 0 ? undefined : id + chosen}
      data-named={named}
      tabIndex={0}
      onKeyDown={onKeyDown}
    >
      {jobs.map(([index, { item, state }]) => {
        const { icon: Icon, tone, words } = STATES[state];
        return (
          // biome-ignore lint/a11y/useFocusableInteractive lint/a11y/useKeyWithClickEvents: the list has the keyboard
          <div
            key={index}
            id={id + index}
            role="option"
            aria-selected={index === chosen}
            title={`${item}: ${words}`}
            data-tone={tone}
            onClick={() => onChoose(index)}
          >
            <Icon className={state === 'running' ? 'spin' : undefined} aria-hidden />
            {named && <span className="clip">{baseName(item) || '(empty)'}</span>}
            {named && <span className="unseen"> {words}</span>}
          </div>
        );
      })}
    </div>
  );
}
