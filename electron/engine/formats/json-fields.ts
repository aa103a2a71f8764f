const DEEPEST = 50;

function isJson(text: string): boolean {
  try {
    JSON.parse(text);
    return true;
  } catch {
    return false;
  }
}

/** Where the string, number or word that starts at `start` ends. */
function endOfValue(text: string, start: number): number {
  let at = start + 1;
  if (text[start] !== '"') {
    while (at < text.length && !/[\s,\]}]/.test(text.charAt(at))) at++;
    return at;
  }
  while (text[at] !== '"') at += text[at] === '\\' ? 2 : 1;
  return at + 1;
}

/**
 * JSON with one field on each line and no commas, so that its layout no longer counts. Names and values stay as they
 * are written, and in their order. `null` for other text, and for JSON that is nested more than 50 deep.
 */
export function fieldLines(json: string): string | null {
  const text = json.replace(/^\ufeff/, '');
  if (!isJson(text)) return null;
  const parts: string[] = [];
  let [depth, isValue] = [0, true];
  for (let at = 0; at < text.length; ) {
    const sign = text.charAt(at);
    const end = /[\s,:[\]{}]/.test(sign) ? at + 1 : endOfValue(text, at);
    if (sign === ':') parts.push(': ');
    if (sign === ']' || sign === '}') depth--;
    if (!/[\s,:]/.test(sign)) parts.push(isValue ? '' : `\n${'  '.repeat(depth)}`, text.slice(at, end));
    if (!/\s/.test(sign)) isValue = sign === ':';
    if ((sign === '[' || sign === '{') && ++depth > DEEPEST) return null;
    at = end;
  }
  return `${parts.join('')}\n`;
}
