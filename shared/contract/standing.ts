import type { Standing } from './copies';

/** From the best to the worst. */
const STANDINGS: Standing['state'][] = ['empty', 'checked', 'recorded', 'same-files', 'unchecked', 'gone'];

export function earliest(one: number | undefined, other: number | undefined): number | undefined {
  return one === undefined || other === undefined ? (one ?? other) : Math.min(one, other);
}

/** The standing of two parts of one sibling together, such as those of two datasets. */
export function joinStandings(one: Standing, other: Standing): Standing {
  const { state, reason } = STANDINGS.indexOf(other.state) > STANDINGS.indexOf(one.state) ? other : one;
  return {
    state,
    reason,
    checkedAt: earliest(one.checkedAt, other.checkedAt),
    missing: one.missing + other.missing,
    damaged: one.damaged + other.damaged,
    lacksHistory: one.lacksHistory || other.lacksHistory,
  };
}
