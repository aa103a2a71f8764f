import type { Problem } from '../errors';
import type { JobInfo, Prompt } from './job';

// What travels between a window and the engine, over IPC or a WebSocket alike.

export type EngineEvent = { type: 'job'; job: JobInfo } | { type: 'prompts'; prompts: Prompt[] };

export type ToEngine =
  | { type: 'call'; id: string; method: string; params: unknown }
  /** The caller no longer wants a query's answer. */
  | { type: 'abandon'; id: string };

export type FromEngine =
  | EngineEvent
  /** The call `id` is the job `jobId`. It comes before that job's first event. */
  | { type: 'started'; id: string; jobId: string }
  /** What the query `id` is doing now. */
  | { type: 'phase'; id: string; text: string }
  | { type: 'result'; id: string; result: unknown }
  | { type: 'error'; id: string; error: Problem }
  /** Sent by the transport, not by the engine: calls in flight will never be answered. */
  | { type: 'lost' }
  | { type: 'ready' };
