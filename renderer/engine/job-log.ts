import type { JobInfo } from '@shared/contract/job';
import { useEffect, useState } from 'react';
import { call } from './client';
import { oneAtATime } from './use-query';

const LOG_POLL_MS = 400;
const LINES_SHOWN = 1000;

/** The end of a job's log, kept fresh while it runs. */
export function useJobLog({ id, endedAt }: JobInfo): string {
  const [text, setText] = useState('');
  useEffect(() => {
    let lines: string[] = [];
    let from = 0;
    const load = oneAtATime(async () => {
      const more = await call('job.log', { id, from }).catch(() => null);
      if (!more?.lines.length) return;
      from = more.next;
      lines = [...lines, ...more.lines].slice(-LINES_SHOWN);
      setText(lines.join('\n'));
    });
    load();
    const timer = endedAt ? undefined : setInterval(load, LOG_POLL_MS);
    return () => clearInterval(timer);
  }, [id, endedAt]);
  return text;
}
