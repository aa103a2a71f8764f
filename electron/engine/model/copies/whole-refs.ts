/** A sibling with thousands of damaged refs would otherwise cost as many walks. What is left open does not count. */
const MOST_WALKS = 24;

/** The refs whose whole history `isWhole` confirms. It is asked once if all is well, and about halves otherwise. */
export async function wholeRefs(
  refs: Map<string, string>,
  isWhole: (tips: string[]) => Promise<boolean>,
): Promise<Map<string, string>> {
  const whole = new Set<string>();
  const open = refs.size > 0 ? [[...new Set(refs.values())]] : [];
  for (const tips of open) {
    if (await isWhole(tips)) for (const id of tips) whole.add(id);
    else if (tips.length > 1 && open.length < MOST_WALKS)
      open.push(tips.slice(0, tips.length >> 1), tips.slice(tips.length >> 1));
  }
  return new Map([...refs].filter(([, id]) => whole.has(id)));
}
