import { type Bytes, type PreviewedFile, Unpacked } from '../bytes';
import { product, spell, spellComplex } from '../numbers';
import { Damage, tooLarge } from '../refusals';
import { COMPRESSED, type Element, Elements, MATRIX, UTF8 } from './mat-elements';
import { type Grid, gridSize, MAX_TEXT, type Node, type Root, range, subscript } from './tree';

// MAT-files of versions 5 to 7, as MathWorks' "MAT-File Format" describes them.

const CLASSES =
  ',cell,struct,object,char,sparse,double,single,int8,uint8,int16,uint16,int32,uint32,int64,uint64,function,opaque'.split(
    ',',
  );
const [COMPLEX, LOGICAL] = [0x800, 0x200];
const MAX_VARIABLES = 100_000;
const MAX_DIMENSIONS = 32;
const LIGHT = 4e6;

interface Matrix {
  elements: Elements;
  kind: string;
  flags: number;
  shape: number[];
  /** The parts after the name. */
  part(index: number): Promise<Element>;
}

async function spellNumbers(
  { elements, part, flags, kind }: Matrix,
  first: number,
  starts: number[],
  count: number,
): Promise<string[][]> {
  const read = async (index: number): Promise<string[][]> => {
    const runs: string[][] = [];
    for (const from of starts) {
      const numbers = await elements.numbers(await part(index), from, count);
      runs.push(
        numbers.map((value) => (flags & LOGICAL ? String(Boolean(value)) : spell(value, kind === 'single'))),
      );
    }
    return runs;
  };
  const real = await read(first);
  if (!(flags & COMPLEX)) return real;
  const imaginary = await read(first + 1);
  return real.map((run, at) => run.map((value, index) => spellComplex(value, imaginary[at]?.[index] ?? '')));
}

function numberGrid(matrix: Matrix): Grid {
  const size = gridSize(matrix.shape);
  return {
    size,
    async read({ row, rows, column, columns, layer }) {
      const starts = range(column, columns).map((index) => (layer * size[1] + index) * size[0] + row);
      const runs = await spellNumbers(matrix, 0, starts, rows);
      return range(0, rows).map((index) => runs.map((run) => run[index] ?? ''));
    },
  };
}

/** Each row of a character matrix is a line of text, stored column by column. */
function characterGrid({ elements, part, shape }: Matrix): Grid {
  const [lines = 0, ...rest] = shape;
  const length = product(rest);
  return {
    size: [lines, 1, 1],
    isText: true,
    async read({ row, rows }) {
      if (length === 0) return range(0, rows).map(() => ['']);
      const data = await part(0);
      const shown = Math.min(length, MAX_TEXT, Math.floor(1e6 / lines));
      const codes =
        data.type === UTF8
          ? [...(await elements.text({ ...data, size: Math.min(data.size, 1e6) }))]
          : (await elements.integers(data, 0, shown * lines)).map((code) => String.fromCodePoint(code));
      const lineAt = (line: number): string =>
        range(0, shown)
          .map((index) => codes[index * lines + line] ?? '')
          .join('');
      return range(row, rows).map((line) => [lineAt(line).trimEnd() + (shown < length ? ' …' : '')]);
    },
  };
}

async function sparseParts(matrix: Matrix): Promise<Partial<Node>> {
  const { elements, part, shape } = matrix;
  const width = shape[1] ?? 0;
  if (width > 1e6) return { remark: 'Too wide to show' };
  const starts = await elements.integers(await part(1), 0, width + 1);
  const count = starts.at(-1) ?? 0;
  const grid: Grid = {
    size: [count, 3, 1],
    labels: ['row', 'column', 'value'],
    async read({ row, rows, column, columns }) {
      const places = await elements.integers(await part(0), row, rows);
      // All that a logical one stores is true, and MATLAB writes that as bytes which it calls doubles.
      const [values = []] =
        matrix.flags & LOGICAL ? [places.map(() => 'true')] : await spellNumbers(matrix, 2, [row], rows);
      return places.map((place, at) =>
        [String(place + 1), String(starts.findIndex((start) => start > row + at)), values[at] ?? ''].slice(
          column,
          column + columns,
        ),
      );
    },
  };
  return { grid, remark: `${count} not zero` };
}

async function structParts({ elements, part, shape }: Matrix, first: number): Promise<Partial<Node>> {
  const [length = 0] = await elements.integers(await part(first), 0, 1);
  const names = await elements.whole(await part(first + 1));
  const fields = range(0, length > 0 ? Math.floor(names.length / length) : 0).map(
    (index) => names.toString('utf8', index * length, (index + 1) * length).split('\0')[0] ?? '',
  );
  const fieldsOf = (index: number): Node['children'] => ({
    count: fields.length,
    at: async (field) =>
      readMatrix(elements, await part(first + 2 + index * fields.length + field), fields[field]),
  });
  const remark = fields.slice(0, 12).join(', ').slice(0, 300);
  if (product(shape) === 1) return { remark, children: fieldsOf(0) };
  const at = async (index: number): Promise<Node> => ({
    name: `(${subscript(shape, index)})`,
    type: 'struct',
    shape: null,
    children: fieldsOf(index),
  });
  return { remark, children: { count: product(shape), at } };
}

async function partsOf(matrix: Matrix): Promise<Partial<Node>> {
  const { elements, kind, shape, part } = matrix;
  if (kind === 'struct') return structParts(matrix, 0);
  if (kind === 'object')
    return { type: await elements.text(await part(0)), ...(await structParts(matrix, 1)) };
  if (kind === 'char') return { grid: characterGrid(matrix) };
  if (kind === 'sparse') return sparseParts(matrix);
  if (kind === 'function') return { remark: 'Only MATLAB can read this' };
  if (kind !== 'cell') return { grid: numberGrid(matrix) };
  const at = async (index: number): Promise<Node> =>
    readMatrix(elements, await part(index), `{${subscript(shape, index)}}`);
  return { children: { count: product(shape), at } };
}

async function readMatrix(elements: Elements, element: Element, given?: string): Promise<Node> {
  if (element.type !== MATRIX) throw new Damage('something that is no variable stands among its variables');
  if (element.size === 0) return { name: given ?? '', type: 'double', shape: [0, 0] };
  const head = elements.series(element.offset, element.offset + element.size);
  const [flags = 0] = await elements.integers(await head(0), 0, 1);
  const kind = CLASSES[flags & 0xff];
  if (!kind) throw new Damage('a variable has an unknown class');
  if (kind === 'opaque') {
    // Strings, tables and dates: a name, a type system and a class, in an undocumented store.
    const name = given ?? (await elements.text(await head(1)));
    return {
      name,
      type: await elements.text(await head(3)),
      shape: null,
      remark: 'Only MATLAB can read this',
    };
  }
  const sides = await head(1);
  const shape = await elements.integers(sides, 0, Math.min(MAX_DIMENSIONS, sides.size >> 2));
  if (shape.some((side) => side < 0) || !Number.isSafeInteger(product(shape)))
    throw new Damage('a variable has an impossible shape');
  const name = given ?? (await elements.text(await head(2)));
  const type =
    flags & LOGICAL && kind !== 'sparse' ? 'logical' : `${flags & COMPLEX ? 'complex ' : ''}${kind}`;
  const parts = await partsOf({ elements, kind, flags, shape, part: (index) => head(3 + index) });
  return { name, type, shape, heavy: element.size > LIGHT, ...parts };
}

export async function withMat<T>(
  file: PreviewedFile,
  littleEndian: boolean,
  use: (root: Root) => Promise<T>,
): Promise<T> {
  const plain = new Elements(file, littleEndian);
  const header = await file.read(116, 8);
  const objectStore = Number(littleEndian ? header.readBigUInt64LE() : header.readBigUInt64BE());
  const variables: Element[] = [];
  for (let offset = 128; offset + 8 <= file.size; ) {
    const element = await plain.at(offset);
    if (offset !== objectStore) variables.push(element);
    if (variables.length > MAX_VARIABLES) throw tooLarge('This file has more than 100,000 variables');
    offset = element.next;
  }
  // One variable is unpacked at a time, however many there are.
  let open: Unpacked | undefined;
  const unpacked = ({ offset, next }: Element): Bytes => ({
    read(from, length) {
      if (open?.from !== offset) {
        open?.close();
        open = new Unpacked(file, offset, next);
      }
      return open.read(from, length);
    },
  });
  const at = async (index: number): Promise<Node> => {
    const element = variables[index] as Element;
    if (element.type !== COMPRESSED) return readMatrix(plain, element);
    const inner = new Elements(unpacked(element), littleEndian);
    return readMatrix(inner, await inner.at(0));
  };
  const node = { name: '', type: 'file', shape: null, children: { count: variables.length, at } };
  return use({ format: 'MATLAB 5', family: 'matlab', base: 1, node }).finally(() => open?.close());
}
