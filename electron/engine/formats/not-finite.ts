const STRING_OR_NOT_FINITE = /"[^"\\]*(?:\\.[^"\\]*)*"?|NaN|-?Infinity/g;

/** Python writes NaN and Infinity bare, which JSON does not allow. Each is replaced by what `standIn` gives. */
export function withoutNotFinite(text: string, standIn = (_word: string): string => 'null'): string {
  if (!/NaN|Infinity/.test(text)) return text;
  return text.replace(STRING_OR_NOT_FINITE, (token) => (token[0] === '"' ? token : standIn(token)));
}
