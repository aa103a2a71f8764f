import { LadingError } from '@shared/errors';
import { type Dataset, type Group, type Metadata, Reference } from 'h5wasm';
import { product, spell, spellComplex } from '../numbers';
import { tooLarge } from '../refusals';
import { type Grid, gridSize, MAX_TEXT, type Pieces, range } from './tree';

export const [INTEGER, FLOAT, STRING, COMPOUND, REFERENCE] = [0, 1, 3, 6, 7];
const CLASSES = 'int,float,time,string,bits,opaque,compound,reference,enum,list,array'.split(',');
const MAX_CHUNK = 128e6;
const MAX_PAGE = 32e6;
const READ_BUFFER = 64 * 1024;
const MAX_ATTRIBUTES = 200;
/** The filters that are built into the library: deflate, shuffle, checksum, szip, n-bit and scale-offset. */
const LAST_BUILT_IN_FILTER = 6;

const isComplex = ({ compound_type }: Metadata): boolean =>
  /^(r,i|real,imag)$/.test(String(compound_type?.members.map(({ name }) => name)));
const isBoolean = ({ enum_type }: Metadata): boolean =>
  String(Object.keys(enum_type?.members ?? {}).sort()) === 'FALSE,TRUE';
const isList = (value: unknown): value is ArrayLike<unknown> =>
  Array.isArray(value) || ArrayBuffer.isView(value);
export const listOf = (value: unknown): unknown[] => (isList(value) ? Array.from(value) : [value]);

export function typeName(metadata: Metadata): string {
  const { type, size, signed } = metadata;
  if (type === INTEGER || type === FLOAT)
    return `${type === INTEGER && !signed ? 'u' : ''}${CLASSES[type]}${size * 8}`;
  return isComplex(metadata) ? 'complex' : isBoolean(metadata) ? 'bool' : (CLASSES[type] ?? 'unknown');
}

function spellValue(value: unknown, metadata: Metadata | undefined, owner: Group | Dataset): string {
  if (value instanceof Reference)
    return `→ ${(owner.dereference(value) as Partial<Group> | null)?.path ?? 'a region'}`;
  const members = metadata?.compound_type?.members;
  if (isList(value)) {
    const parts = listOf(value)
      .slice(0, 100)
      .map((part, at) =>
        spellValue(part, members?.[at] ?? metadata?.vlen_type ?? metadata?.array_type, owner),
      );
    if (metadata && isComplex(metadata)) return spellComplex(parts[0] ?? '', parts[1] ?? '');
    return `[${parts.join(', ')}${value.length > 100 ? ' …' : ''}]`.slice(0, MAX_TEXT);
  }
  const label = Object.entries(metadata?.enum_type?.members ?? {}).find(
    ([, number]) => number === Number(value),
  );
  if (label) return metadata && isBoolean(metadata) ? label[0].toLowerCase() : label[0];
  if (typeof value === 'number' || typeof value === 'bigint')
    return spell(value, metadata?.type === FLOAT && metadata.size === 4);
  return String(value ?? '').slice(0, MAX_TEXT);
}

export function attributesOf(owner: Group | Dataset): [string, string][] {
  return Object.entries(owner.attrs)
    .slice(0, MAX_ATTRIBUTES)
    .map(([name, attribute]) => {
      try {
        const values = listOf(attribute.value);
        const text = values
          .slice(0, 100)
          .map((value) => spellValue(value, attribute.metadata, owner))
          .join(', ');
        return [name, text.slice(0, MAX_TEXT) + (values.length > 100 ? ' …' : '')];
      } catch {
        return [name, 'cannot be read'];
      }
    });
}

/** The values in a box, in stored order. A chunk is unpacked whole, however little of it is wanted. */
export function readBox(dataset: Dataset, box: [from: number, to: number][]): unknown[] {
  const { chunks, size, virtual_sources } = dataset.metadata;
  if (chunks && product(chunks) * size > MAX_CHUNK)
    throw tooLarge('This variable is stored in chunks of more than 128 MB');
  if (product(box.map(([from, to]) => to - from)) * size > MAX_PAGE)
    throw tooLarge('These values take more than 32 MB');
  const refuse = (why: string): LadingError =>
    new LadingError('unsupported-file', `The values cannot be read: ${why}.`);
  if (virtual_sources?.some(({ file_name }) => file_name !== '.')) throw refuse('they are in other files');
  const filter = dataset.filters.find(({ id }) => id > LAST_BUILT_IN_FILTER);
  if (filter)
    throw refuse(`they are compressed with ${filter.name.split(/[;:]/)[0] || `filter ${filter.id}`}`);
  try {
    return box.length === 0 ? [dataset.value] : listOf(dataset.slice(box));
  } catch (error) {
    throw refuse(
      /^Float\d+ not/.test(String((error as Error).message))
        ? `they are ${typeName(dataset.metadata)}`
        : 'they are damaged, or in another file',
    );
  }
}

/** Values that are not in chunks are read through a buffer, which takes the part of one. */
function piecesOf({ shape, chunks, size }: Metadata, reversed: boolean): Pieces {
  const stored = shape ?? [];
  const fitting = (axis: number): number => Math.floor(READ_BUFFER / size / product(stored.slice(axis + 1)));
  const sides = chunks ?? stored.map((side, axis) => Math.max(1, Math.min(side, fitting(axis))));
  const inOrder = (list: number[]): number[] => (reversed ? [...list].reverse() : list);
  const [rows = 1, columns = 1] = inOrder(sides);
  const liesFlat = stored.length === 2 && inOrder(stored)[0] === 1;
  return { rows: liesFlat ? columns : rows, columns: liesFlat ? 1 : columns, bytes: product(sides) * size };
}

/** With `reversed`, the axes are given in the opposite order, as MATLAB means them. */
export function gridOf(dataset: Dataset, reversed: boolean): Grid {
  const { metadata } = dataset;
  const shape = reversed ? [...(metadata.shape ?? [])].reverse() : (metadata.shape ?? []);
  const members = isComplex(metadata) ? undefined : metadata.compound_type?.members;
  if (members && shape.length === 1) {
    return {
      size: [shape[0] ?? 0, members.length, 1],
      pieces: { ...piecesOf(metadata, false), columns: members.length },
      labels: members.map(({ name }) => name),
      read: async ({ row, rows, column, columns }) =>
        readBox(dataset, [[row, row + rows]]).map((record) =>
          range(column, columns).map((at) => spellValue(listOf(record)[at], members[at], dataset)),
        ),
    };
  }
  return {
    size: metadata.shape ? gridSize(shape) : [0, 0, 0],
    pieces: piecesOf(metadata, reversed),
    isText: metadata.type === STRING,
    async read({ row, rows, column, columns, layer }) {
      const box = shape.map((side, axis): [number, number] => {
        if (axis < 2)
          return (axis === 0) !== (shape.length === 2 && shape[0] === 1)
            ? [row, row + rows]
            : [column, column + columns];
        const index = Math.floor(layer / product(shape.slice(2, axis))) % side;
        return [index, index + 1];
      });
      const values = readBox(dataset, reversed ? box.reverse() : box);
      return range(0, rows).map((y) =>
        range(0, columns).map((x) =>
          spellValue(values[reversed ? x * rows + y : y * columns + x], metadata, dataset),
        ),
      );
    },
  };
}
