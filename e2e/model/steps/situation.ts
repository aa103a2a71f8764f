import { basename } from 'node:path';
import type { Content } from '../oracle/content';
import { hierarchyAt, isHere, siblingsOf, unsavedIn } from '../oracle/datasets';
import { contentAt } from '../oracle/history';
import { OWN_FOLDERS, type Survey, type WorkTree } from '../oracle/survey';
import type { Random } from '../random';
import { type Action, isUtf8, toBytes, toText } from '../step';

export interface Kind {
  weight: number;
  /** Kinds that often come next, so that a state which took luck to reach is put to the test. */
  next?: string[];
  /** It is left out of most sequences, since many of these together would leave Lading nothing but to refuse. */
  rare?: boolean;
  /** Nothing, if such a step would do nothing real now. Several actions are several steps. */
  make(now: Situation): Action | Action[] | undefined | false;
}

export interface File {
  tree: WorkTree;
  name: string;
  path: string;
  content: Content;
  /** The key that is saved under its name. */
  key: string | undefined;
  isHere: boolean;
  isUnsaved: boolean;
}

/** What the last steps were about. The next one is likely to be about the same. */
export interface Focus {
  root?: string;
  path?: string;
  sibling?: string;
}

const NAMES = ['a.bin', 'b.bin', 'c.bin', 't.txt', 'u.txt', 'dir/a.bin', 'dir/t.txt', 'dir/deep/c.bin'];
const ODD_NAMES = [
  toBytes('ü.bin'),
  toBytes('ü.txt'),
  'caf\xe9.bin',
  'caf\xe9.txt',
  '-a b.bin',
  '[ab]*.bin',
  'new\nline.txt',
];

/** The world as the next step finds it, and the choices that steps share. */
export class Situation {
  readonly trees: WorkTree[];
  constructor(
    readonly survey: Survey,
    readonly random: Random,
    readonly focus: Focus,
    readonly number: number,
  ) {
    this.trees = OWN_FOLDERS.flatMap((root) => hierarchyAt(survey, root));
  }

  private choose<T>(items: T[], isInFocus: (item: T) => boolean): T | undefined {
    const near = items.filter(isInFocus);
    return this.random.among(near.length > 0 && this.random.chance(0.8) ? near : items);
  }

  tree(fits: (tree: WorkTree) => unknown = () => true): WorkTree | undefined {
    const tree = this.choose(this.trees.filter(fits), ({ root }) => root === this.focus.root);
    if (tree) this.focus.root = tree.root;
    return tree;
  }

  filesOf(tree: WorkTree): File[] {
    const unsaved = unsavedIn(tree);
    return [...tree.files]
      .filter(([, { isWork }]) => isWork)
      .map(([name, content]) => {
        const key = contentAt(tree.saved.get(name))?.key;
        const [path, isUnsaved] = [`${tree.root}/${name}`, unsaved.includes(name)];
        return {
          tree,
          name,
          path,
          content,
          key,
          isUnsaved,
          isHere: isHere(this.survey, tree, content.key ?? key),
        };
      });
  }

  file(fits: (file: File) => unknown = () => true): File | undefined {
    const files = this.trees.flatMap((tree) => this.filesOf(tree)).filter(fits);
    const isNamed = files.some(({ path }) => path === this.focus.path);
    const file = this.choose(files, ({ path, tree }) =>
      isNamed ? path === this.focus.path : tree.root === this.focus.root,
    );
    if (file) Object.assign(this.focus, { root: file.tree.root, path: file.path });
    return file;
  }

  /** A file whose name a call can spell. */
  namedFile(fits: (file: File) => unknown = () => true): File | undefined {
    return this.file((file) => isUtf8(file.path) && fits(file));
  }

  newName(): string {
    return this.random.among(this.random.chance(0.35) ? ODD_NAMES : NAMES);
  }

  /** A free path for a file, often at another depth or in another dataset. */
  destinationOf({ name, tree }: File): string | undefined {
    const target = this.random.chance(0.3) ? this.random.among(this.trees) : tree;
    const there =
      this.random.among(['', 'dir/', 'dir/deep/']) + this.random.among(['', '', 'm-']) + basename(name);
    if (target.files.has(there)) return undefined;
    Object.assign(this.focus, { root: target.root, path: `${target.root}/${there}` });
    return this.focus.path;
  }

  sibling(tree: WorkTree, fits: (name: string) => unknown = () => true): string | undefined {
    const names = siblingsOf(tree).filter((name) => name !== 'ria-storage' && fits(name));
    const name = this.choose(names, (one) => one === this.focus.sibling);
    if (name) this.focus.sibling = name;
    return name;
  }

  /** The open dataset: the top of the hierarchy in focus. */
  top(): string {
    return this.tree().root.split('/')[0];
  }
}

/** The parameters that name a path from the top of its hierarchy. */
export function named(path: string): { dataset: string; paths: string[] } {
  const [dataset, ...rest] = path.split('/');
  return { dataset, paths: [toText(rest.join('/'))] };
}
