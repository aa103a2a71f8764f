import type { Variable } from '@shared/contract/preview';
import { formatNumber } from '@shared/format';

/** The children that were fetched, by their parent's id. */
export type Fetched = ReadonlyMap<string, { children: Variable[]; problem?: string }>;

export interface VariableRow {
  /** `at`, joined. */
  id: string;
  at: number[];
  /** As its own language would write it. */
  label: string;
  variable: Variable;
}

/** Stands after the children of an open variable, where more are to come. */
export interface MoreRow {
  id: string;
  at: number[];
  parent: number[];
  left: number;
  problem?: string;
}

export type Row = VariableRow | MoreRow;

export function rowsOf(
  root: Variable,
  fetched: Fetched,
  open: ReadonlySet<string>,
  separator: string,
): Row[] {
  const below = (parent: Variable, path: number[], prefix: string): Row[] => {
    const found = fetched.get(path.join());
    const children = [...(parent.children ?? []), ...(found?.children ?? [])];
    const rows = children.flatMap((variable, index) => {
      const at = [...path, index];
      const joined = separator === '.' && (prefix === '' || /^[({]/.test(variable.name));
      const row = {
        id: at.join(),
        at,
        variable,
        label: `${prefix}${joined ? '' : separator}${variable.name}`,
      };
      return open.has(row.id) ? [row, ...below(variable, at, row.label)] : [row];
    });
    const left = parent.count - children.length;
    const at = [...path, children.length];
    return left > 0 ? [...rows, { id: at.join(), at, parent: path, left, problem: found?.problem }] : rows;
  };
  return below(root, [], '');
}

export function describeType({ shape, type }: Variable): string {
  return shape?.length ? `${shape.map(formatNumber).join(' × ')} ${type}` : type;
}
