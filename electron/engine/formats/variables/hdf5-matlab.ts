import { Dataset, Group, Reference } from 'h5wasm';
import { product } from '../numbers';
import { Damage } from '../refusals';
import { COMPOUND, gridOf, listOf, REFERENCE, readBox } from './hdf5-values';
import { type Grid, MAX_TEXT, type Node, range, subscript } from './tree';

// MAT-files of version 7.3: HDF5 with the axes reversed, and the members of cells and struct arrays in "#refs#".

const attribute = (owner: Group | Dataset, name: string): unknown => owner.attrs[name]?.value;
const shapeOf = (dataset: Dataset): number[] => [...(dataset.shape ?? [])].reverse();
const keyOf = ({ ref_data }: Reference): string => ref_data.join();

function characterGrid(dataset: Dataset): Grid {
  const [lines = 1, length = 0] = shapeOf(dataset);
  const shown = Math.min(length, MAX_TEXT);
  return {
    size: [lines, 1, 1],
    isText: true,
    async read({ row, rows }) {
      const codes = readBox(dataset, [
        [0, shown],
        [row, row + rows],
      ]);
      const lineAt = (line: number): string =>
        String.fromCharCode(...range(0, shown).map((at) => Number(codes[at * rows + line])));
      return range(0, rows).map((line) => [lineAt(line).trimEnd() + (shown < length ? ' …' : '')]);
    },
  };
}

export class MatlabFile {
  private readonly paths = new Map<string, string>();
  private unseen?: string[];

  constructor(private readonly file: Group) {}

  /** The library searches the whole file for each reference. This looks at each target once. */
  private follow(references: Dataset, index: number): unknown {
    const shape = references.shape ?? [];
    const box = shape.map((side, axis): [number, number] => {
      const at = Math.floor(index / product(shape.slice(axis + 1))) % side;
      return [at, at + 1];
    });
    const [reference] = readBox(references, box);
    if (!(reference instanceof Reference)) throw new Damage('a cell refers to nothing');
    const store = this.file.get('#refs#');
    this.unseen ??= store instanceof Group ? store.keys().sort((a, b) => b.length - a.length) : [];
    while (!this.paths.has(keyOf(reference)) && this.unseen.length > 0) {
      const path = `/#refs#/${this.unseen.pop()}`;
      this.paths.set(keyOf(new Dataset(this.file.file_id, path).create_reference()), path);
    }
    const path = this.paths.get(keyOf(reference));
    return path ? this.file.get(path) : this.file.dereference(reference);
  }

  private struct(name: string, group: Group): Node {
    const stored = group.keys().filter((key) => !key.startsWith('#'));
    const first = group.get(stored[0] ?? '#');
    const remark = stored.slice(0, 12).join(', ');
    const fields = (value: (field: string) => unknown): Node['children'] => ({
      count: stored.length,
      at: async (index) => this.node(stored[index] ?? '', value(stored[index] ?? '')),
    });
    // In an array of structs each field is references, with no class of its own.
    if (
      !(first instanceof Dataset) ||
      first.metadata.type !== REFERENCE ||
      attribute(first, 'MATLAB_class')
    ) {
      return { name, type: 'struct', shape: [1, 1], remark, children: fields((field) => group.get(field)) };
    }
    const shape = shapeOf(first);
    const at = async (index: number): Promise<Node> => ({
      name: `(${subscript(shape, index)})`,
      type: 'struct',
      shape: null,
      children: fields((field) => this.follow(group.get(field) as Dataset, index)),
    });
    return { name, type: 'struct', shape, remark, children: { count: product(shape), at } };
  }

  node(name: string, entity: unknown): Node {
    if (!(entity instanceof Group || entity instanceof Dataset)) throw new Damage('a variable is missing');
    const type = String(attribute(entity, 'MATLAB_class') ?? 'unknown');
    if (entity instanceof Group) {
      const rows = attribute(entity, 'MATLAB_sparse');
      const starts = entity.get('jc');
      if (rows === undefined || !(starts instanceof Dataset)) return this.struct(name, entity);
      return {
        ...this.struct(name, entity),
        type: 'sparse',
        shape: [Number(rows), product(shapeOf(starts)) - 1],
      };
    }
    if (Number(attribute(entity, 'MATLAB_empty'))) {
      const shape = listOf(readBox(entity, [[0, Math.min(32, entity.shape?.[0] ?? 0)]])).map(Number);
      return { name, type: type === 'canonical empty' ? 'double' : type, shape };
    }
    if (attribute(entity, 'MATLAB_object_decode'))
      return { name, type, shape: null, remark: 'Only MATLAB can read this' };
    const shape = shapeOf(entity);
    if (entity.metadata.type === REFERENCE) {
      const at = async (index: number): Promise<Node> =>
        this.node(`{${subscript(shape, index)}}`, this.follow(entity, index));
      return { name, type, shape, children: { count: product(shape), at } };
    }
    if (type === 'char' && shape.length === 2) return { name, type, shape, grid: characterGrid(entity) };
    const grid = gridOf(entity, true);
    if (type !== 'logical')
      return { name, type: entity.metadata.type === COMPOUND ? `complex ${type}` : type, shape, grid };
    const read: Grid['read'] = async (page) =>
      (await grid.read(page)).map((row) => row.map((cell) => String(cell !== '0')));
    return { name, type, shape, grid: { ...grid, read } };
  }
}
