import type { Loss } from '@shared/contract/storage';
import { toProblem } from '@shared/errors';
import { listOf } from '@shared/format';
import { throwIfCancelled } from '../../runtime/task';

const NAMES_KEPT = 200;

/** A loss, before it is known by which path its dataset is called. */
export type Finding = Omit<Loss, 'path'>;

/** Nothing if there are no names. `describe` gives the words before the list. */
export function listed(kind: Loss['kind'], names: string[], describe: (count: number) => string): Finding[] {
  if (names.length === 0) return [];
  const sorted = [...new Set(names)].sort();
  const text = `${describe(sorted.length)}: ${listOf(sorted)}`;
  return [{ kind, text, names: sorted.slice(0, NAMES_KEPT), count: sorted.length }];
}

export const unreadable = (paths: string[]): Finding[] =>
  listed('unreadable', paths, () => 'whatever is in these, which cannot be read');

/** What cannot be looked at may hold anything, so a check that fails is a loss. */
export function uncheckable(what: string, error: unknown): Finding {
  throwIfCancelled();
  const { code, message } = toProblem(error);
  return {
    kind: 'unreadable',
    code,
    text: `${what}, which cannot be checked (${message.replace(/\.$/, '')})`,
  };
}

export function orUnreadable(what: string, check: Promise<Finding[]>): Promise<Finding[]> {
  return check.catch((error) => [uncheckable(what, error)]);
}
