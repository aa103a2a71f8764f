import type { Problem } from '@shared/errors';
import type { Attempt, BatchRecord, Round } from './store';

/** What a scheduler says of an attempt. `waiting` is queued or running, and the job's own state tells which. */
export type Standing = 'queued' | 'running' | 'waiting' | 'ended' | Problem;

export interface Scheduler {
  /** The most jobs that one round may have. */
  largestRound(batch: BatchRecord): Promise<number>;
  /** Starts a round that has been written to the batch's folder, after `previous` if the limit calls for that. */
  submit(batch: BatchRecord, round: Round, previous?: Round): Promise<void>;
  look(batch: BatchRecord): Promise<(attempt: Attempt) => Standing>;
  cancel(batch: BatchRecord, attempts: Attempt[]): Promise<void>;
}
