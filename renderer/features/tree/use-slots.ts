import { useRef } from 'react';

/**
 * React keys for the rows in sight. A row keeps its key, and one that comes into sight takes that of one that left,
 * so a fast scroll rewrites elements rather than building them.
 */
export function useSlots(names: string[]): number[] {
  const last = useRef(new Map<string, number>());
  const kept = new Set(names.map((name) => last.current.get(name)));
  let free = 0;
  const slots = names.map((name) => {
    while (kept.has(free)) free++;
    return last.current.get(name) ?? free++;
  });
  last.current = new Map(names.map((name, index) => [name, slots[index] as number]));
  return slots;
}
