import type { Survey } from './survey';

/** One call of Lading, with the world before and after it. */
export interface Observation {
  world: string;
  method: string;
  params;
  ok: boolean;
  result;
  problems: { code: string; message: string }[];
  before: Survey;
  after: Survey;
  /** A sibling has vanished or lost history, and Lading has not been told to ask since. */
  hasUnseenDamage: boolean;
}

/** Findings of one kind are grouped, so a kind names no file. */
export type Finding = [kind: string, detail: string];
export type Check = (seen: Observation) => Iterable<Finding>;
