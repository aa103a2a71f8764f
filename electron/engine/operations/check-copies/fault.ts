import type { Copy } from '../../model/copies/copy';

/** Why a copy cannot be relied on, as a clause. */
export function faultOf(copy: Copy): string {
  const { name } = copy.holder;
  if (copy.state === 'damaged') return `the copy in ${name} is damaged`;
  if (copy.state === 'same-files') return `the copy in ${name} is the same file by another route`;
  const why =
    'reason' in copy
      ? ` (${copy.reason.replace(/\.$/, '').replace(/^(The|A|Some) /, (word) => word.toLowerCase())})`
      : '';
  const isGone = copy.state === 'missing' || copy.state === 'gone';
  return `a copy is recorded in ${name}, but it ${isGone ? 'is no longer there' : 'could not be verified just now'}${why}`;
}
