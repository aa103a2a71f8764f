import { BrokenSoftLink, Dataset, ExternalLink, File, Group, ready } from 'h5wasm';
import { product } from '../numbers';
import { Damage } from '../refusals';
import { MatlabFile } from './hdf5-matlab';
import { attributesOf, gridOf, typeName } from './hdf5-values';
import type { Node, Root } from './tree';

const MOUNTED = '/previewed';
const QUICK_CHUNK = 16e6;

export interface BlockingFile {
  size: number;
  /** Gives how many bytes it has put into `target`. */
  readAt(position: number, target: Uint8Array): number;
}

interface MemoryFile {
  usedBytes: number;
  stream_ops: object;
}

/**
 * The library's browser build sees only a file system in memory, and this file is the one thing in it. So no external
 * link, external storage or filter plug-in that a file names can reach the disk.
 */
async function mount({ size, readAt }: BlockingFile): Promise<void> {
  const library = await ready;
  library.FS.writeFile(MOUNTED, '');
  const file = library.FS.lookupPath(MOUNTED, {}).node as unknown as MemoryFile;
  file.usedBytes = size;
  file.stream_ops = {
    ...file.stream_ops,
    read: (_: unknown, heap: Int8Array, offset: number, length: number, position: number): number =>
      readAt(position, new Uint8Array(heap.buffer, heap.byteOffset + offset, length)),
  };
  // Otherwise a failed read prints a message and gives whatever was in memory.
  library.activate_throwing_error_handler();
}

function childOf(group: Group, name: string): unknown {
  try {
    return group.get(name);
  } catch {
    return null;
  }
}

function nodeOf(name: string, entity: unknown): Node {
  if (entity instanceof Group) {
    const names = entity.keys();
    const at = async (index: number): Promise<Node> =>
      nodeOf(names[index] ?? '', childOf(entity, names[index] ?? ''));
    const type = String(entity.attrs.neurodata_type?.value ?? 'group').slice(0, 100);
    return {
      name,
      type,
      shape: null,
      children: { count: names.length, at },
      attributes: () => attributesOf(entity),
    };
  }
  if (entity instanceof Dataset) {
    const { shape, chunks, size } = entity.metadata;
    const remark = chunks && product(chunks) * size > QUICK_CHUNK ? '…' : undefined;
    return {
      name,
      type: typeName(entity.metadata),
      shape,
      remark,
      grid: gridOf(entity, false),
      attributes: () => attributesOf(entity),
    };
  }
  if (entity instanceof ExternalLink)
    return { name, type: 'link', shape: null, remark: `→ ${entity.obj_path} in ${entity.filename}` };
  if (entity instanceof BrokenSoftLink)
    return { name, type: 'link', shape: null, remark: `→ ${entity.target}, which is missing` };
  return { name, type: entity ? 'datatype' : 'unreadable', shape: null };
}

export async function openHdf5(source: BlockingFile, isMatlab: boolean): Promise<Root> {
  await mount(source);
  let file: File;
  try {
    file = new File(MOUNTED, 'r');
  } catch (error) {
    throw new Damage(
      /truncated/.test(String(error)) ? 'it ends too early' : 'it has no readable HDF5 header',
    );
  }
  if (isMatlab) {
    const matlab = new MatlabFile(file);
    const names = file.keys().filter((name) => !name.startsWith('#'));
    const at = async (index: number): Promise<Node> =>
      matlab.node(names[index] ?? '', childOf(file, names[index] ?? ''));
    return {
      format: 'MATLAB 7.3',
      family: 'matlab',
      base: 1,
      node: { name: '', type: 'file', shape: null, children: { count: names.length, at } },
    };
  }
  const version = file.attrs.nwb_version?.value;
  return {
    format: version ? `NWB ${String(version).slice(0, 20)}` : 'HDF5',
    family: 'hdf5',
    base: 0,
    node: nodeOf('', file),
  };
}
