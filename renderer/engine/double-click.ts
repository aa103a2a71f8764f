const DOUBLE_CLICK_MS = 1000;
const begun = new Map<string, Promise<unknown>>();

/** Starts `work`, unless the same has only just begun and is still going: the second click then shares its outcome. */
export function oncePerDoubleClick<T>(what: unknown, work: () => Promise<T>): Promise<T> {
  const id = JSON.stringify(what);
  const first = begun.get(id);
  if (first) return first as Promise<T>;
  const forget = (): unknown => begun.get(id) === outcome && begun.delete(id);
  const outcome = work().finally(forget);
  begun.set(id, outcome);
  setTimeout(forget, DOUBLE_CLICK_MS);
  return outcome;
}
