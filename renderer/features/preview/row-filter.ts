import type { RowOperator, RowTest } from '@shared/row-test';

const TEST = /^(.*?)(<=|>=|!=|==|=|<|>|≤|≥|≠)(.*)$/s;
const SPELLINGS: Record<string, RowOperator> = { '==': '=', '≤': '<=', '≥': '>=', '≠': '!=' };

export interface RowFilter {
  where: RowTest[];
  search: string;
  /** A name before an operator that is no column's. Its part is sought as text. */
  unknown?: string;
}

const unquoted = (text: string): string => text.trim().replace(/^"(.*)"$/s, '$1');

/** Reads what is typed above a table: tests such as `age < 40`, and text to find, with commas or "and" between them. */
export function parseRowFilter(typed: string, columns: string[]): RowFilter {
  const filter: RowFilter = { where: [], search: '' };
  // The odd parts are what stood between the others. A comma with no space after it may be part of a value.
  const parts = typed.split(/(,\s|\sand\s|,(?=[^,<=>!]*[<=>!]))(?=[^"]*(?:"[^"]*"[^"]*)*$)/i);
  for (let at = 0; at < parts.length; at += 2) {
    const part = parts[at] ?? '';
    const [, left = '', op = '', right = ''] = TEST.exec(part.replace(/,\s*$/, '')) ?? [];
    const name = unquoted(left);
    const column = columns.includes(name)
      ? name
      : columns.find((one) => one.toLowerCase() === name.toLowerCase());
    if (column === undefined) {
      filter.search += (filter.search && parts[at - 1]) + part;
      if (name && !part.trim().startsWith('"')) filter.unknown = name;
    } else if (right.trim() !== '')
      filter.where.push({ column, op: SPELLINGS[op] ?? (op as RowOperator), value: unquoted(right) });
  }
  return { ...filter, search: unquoted(filter.search) };
}
