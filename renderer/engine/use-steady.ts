import { useEffect, useState } from 'react';
import type { Query } from './use-query';

/** Keeps the last answer up while the next one loads, so that a list does not blink at each keystroke. */
export function useSteady<T>(query: Query<T>): Query<T> {
  const [last, setLast] = useState(query);
  if (query.state !== 'loading' && query !== last) setLast(query);
  return query.state === 'loading' ? last : query;
}

/** The value, once it has stopped changing for a moment. Compare it with the value to know whether it has. */
export function useSettled<T extends string | boolean>(value: T, milliseconds = 200): T {
  const [settled, setSettled] = useState(value);
  useEffect(() => {
    const timer = setTimeout(() => setSettled(value), milliseconds);
    return () => clearTimeout(timer);
  }, [value, milliseconds]);
  return settled;
}
