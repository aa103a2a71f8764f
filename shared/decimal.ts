const DECIMAL = /^([+-]?)(?=\.?\d)(\d*)(?:\.(\d*))?(?:e([+-]?\d{1,9}))?$/i;

/** Whether a text is a number as tables write it: `12`, `-0.5`, `1e-3`. */
export function isDecimal(text: string): boolean {
  return DECIMAL.test(text);
}

/** The number is `sign` × 0.`digits` × 10 to the `power`. */
function partsOf(text: string): { sign: number; digits: string; power: number } {
  const [, minus, whole = '', fraction = '', exponent = '0'] = DECIMAL.exec(text) ?? [];
  const all = whole + fraction;
  const first = all.search(/[1-9]/);
  if (first < 0) return { sign: 0, digits: '', power: 0 };
  let end = all.length;
  while (all[end - 1] === '0') end--;
  return {
    sign: minus === '-' ? -1 : 1,
    digits: all.slice(first, end),
    power: whole.length - first + Number(exponent),
  };
}

/** Orders two numbers by all of their digits: a double cannot tell two ids of twenty digits apart. */
export function compareDecimals(a: string, b: string): number {
  const [x, y] = [Number(a), Number(b)];
  if (x !== y) return x < y ? -1 : 1;
  if (a === b) return 0;
  const [p, q] = [partsOf(a), partsOf(b)];
  if (p.sign !== q.sign) return Math.sign(p.sign - q.sign);
  const larger = Math.sign(p.power - q.power) || (p.digits < q.digits ? -1 : p.digits > q.digits ? 1 : 0);
  return p.sign * larger || 0;
}
