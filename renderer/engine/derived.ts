/** Computes something from an answer once, however many rows ask. */
export function oncePerAnswer<T extends object, D>(derive: (data: T) => D): (data: T) => D {
  const known = new WeakMap<T, D>();
  return (data) => {
    if (!known.has(data)) known.set(data, derive(data));
    return known.get(data) as D;
  };
}
