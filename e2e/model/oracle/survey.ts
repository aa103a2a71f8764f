import {
  existsSync,
  lstatSync,
  readdirSync,
  readFileSync,
  readlinkSync,
  realpathSync,
  statSync,
} from 'node:fs';
import { basename, dirname, join, relative, resolve } from 'node:path';
import { isWithin } from '../step';
import { type Content, contentOf, KEY } from './content';
import { type Entry, entriesAt, GITLINK, loadHistory, loadObjects, readGit, unborrowed } from './history';

// What lies in the world's folder. No link is followed, so each file is met once, in the place where it really is.

export interface Repository {
  gitDir: string;
  /** Without git-annex's own branches. Stashes and each work tree's HEAD are among them. Empty if it is unreadable. */
  refs: Map<string, string>;
  /** The tips that would outlast the repository from which it borrows objects, if it does. */
  ownTips: string[];
  config: string;
  /** It differs once a ref has moved. */
  stamp: string;
}

export interface WorkTree {
  root: string;
  gitDir: string;
  repository: Repository;
  head: string | undefined;
  /** In full, and `undefined` for a detached HEAD. */
  branch: string | undefined;
  saved: Map<string, Entry>;
  index: Map<string, Entry & { isSkipped: boolean; isConflict: boolean }>;
  files: Map<string, Content>;
  unfinished: 'rebase' | 'cherry-pick' | 'merge' | undefined;
}

/** A file under a key's name, in an annex or a storage. It may be damaged. */
export interface StoredObject {
  path: string;
  key: string;
  content: Content;
}

export interface Survey {
  repositories: Repository[];
  trees: Map<string, WorkTree>;
  objects: StoredObject[];
  discarded: Map<string, Content>;
}

const ANNEX_REFS = /\/git-annex$|^refs\/annex\//;
const UNFINISHED = { rebase: 'rebase-merge', 'cherry-pick': 'CHERRY_PICK_HEAD', merge: 'MERGE_HEAD' };

export class Surveyor {
  private readonly cache = new Map<string, { stamp: string; value: unknown }>();
  constructor(private readonly world: string) {}

  survey(): Survey {
    const survey: Survey = { repositories: [], trees: new Map(), objects: [], discarded: new Map() };
    const roots = new Map<string, Map<string, Content>>();
    this.walk('', survey, roots);
    for (const [root, files] of roots) {
      const tree = this.workTree(root, files, survey.repositories);
      if (tree) survey.trees.set(root, tree);
    }
    return survey;
  }

  private at(path: string): Buffer {
    return Buffer.concat([Buffer.from(`${this.world}/`), Buffer.from(path, 'latin1')]);
  }

  private text(path: string): string {
    return existsSync(this.at(path)) ? readFileSync(this.at(path), 'latin1') : '';
  }

  private entries(folder: string): { path: string; isFolder: boolean }[] {
    if (!lstatSync(this.at(folder), { throwIfNoEntry: false })?.isDirectory()) return [];
    return readdirSync(this.at(folder), { encoding: 'latin1', withFileTypes: true })
      .map((entry) => ({ path: join(folder, entry.name), isFolder: entry.isDirectory() }))
      .sort((a, b) => (a.path < b.path ? -1 : 1));
  }

  private filesUnder(folder: string): string[] {
    return this.entries(folder).flatMap(({ path, isFolder }) => (isFolder ? this.filesUnder(path) : path));
  }

  private stampOf(path: string): string {
    const stat = lstatSync(this.at(path), { throwIfNoEntry: false });
    return `${stat?.ino} ${stat?.ctimeMs} ${stat?.size}`;
  }

  private cached<T>(name: string, stamp: string, compute: () => T): T {
    if (this.cache.get(name)?.stamp !== stamp) this.cache.set(name, { stamp, value: compute() });
    return this.cache.get(name).value as T;
  }

  private content(path: string): Content {
    return this.cached(path, this.stampOf(path), () =>
      lstatSync(this.at(path)).isSymbolicLink()
        ? contentOf(readlinkSync(this.at(path), 'buffer'), true)
        : contentOf(readFileSync(this.at(path)), false),
    );
  }

  private walk(
    folder: string,
    survey: Survey,
    roots: Map<string, Map<string, Content>>,
    root?: string,
  ): void {
    const entries = this.entries(folder);
    const has = (name: string) => entries.some(({ path }) => basename(path) === name);
    if (['HEAD', 'config', 'objects'].every(has)) {
      this.walkRepository(folder, survey, roots);
      return;
    }
    const owner = has('.git') ? folder : root;
    if (owner === folder) roots.set(folder, new Map());
    for (const { path, isFolder } of entries) {
      if (isFolder) this.walk(path, survey, roots, owner);
      else if (owner === undefined) this.noteObject(path, survey);
      else if (basename(path) !== '.git')
        roots.get(owner).set(path.slice(owner.length + 1), this.content(path));
    }
  }

  private noteObject(path: string, { objects }: Survey): void {
    const key = basename(path);
    if (KEY.test(key) && basename(dirname(path)) === key && !path.includes('/tmp/'))
      objects.push({ path, key, content: this.content(path) });
  }

  private walkRepository(gitDir: string, survey: Survey, roots: Map<string, Map<string, Content>>): void {
    const linked = this.entries(`${gitDir}/worktrees`).map(({ path }) => path);
    survey.repositories.push(this.repository(gitDir, linked));
    if (this.entries(`${gitDir}/annex`).length > 0)
      for (const path of this.filesUnder(`${gitDir}/annex/objects`)) this.noteObject(path, survey);
    for (const owner of [gitDir, ...linked]) {
      for (const path of this.filesUnder(`${owner}/lading/discarded`))
        if (basename(path) !== 'list.json') survey.discarded.set(path, this.content(path));
      this.walk(`${owner}/modules`, survey, roots);
    }
  }

  private repository(gitDir: string, linked: string[]): Repository {
    const lender = this.text(`${gitDir}/objects/info/alternates`).trim();
    const heads = [gitDir, ...linked].map((owner) => `${owner}/HEAD`);
    const files = [...this.filesUnder(`${gitDir}/refs`), ...heads, `${gitDir}/packed-refs`];
    const stashes = this.text(`${gitDir}/logs/refs/stash`).match(/(?<=^\w+ )\w+/gm) ?? [];
    const stamp = [
      ...files
        .filter((path) => !ANNEX_REFS.test(path.slice(gitDir.length + 1)))
        .map((path) => path + this.stampOf(path)),
      ...stashes,
      lender && existsSync(lender),
      lender && this.stampOf(`${gitDir}/objects/pack`),
    ].join();
    const refs = this.cached(gitDir, stamp, () => {
      const folder = join(this.world, gitDir);
      const lines = readGit(folder, ['for-each-ref', '--format=%(refname) %(objectname)']) ?? '';
      const found = new Map(
        [
          ...lines.split('\n').map((line) => line.split(' ')),
          ...stashes.map((id, at) => [`refs/stash@${at}`, id]),
          ...heads.map((path) => [path.slice(gitDir.length + 1), this.text(path).trim()]),
        ].filter(([name, id]) => /^\w+$/.test(id ?? '') && !ANNEX_REFS.test(name)) as [string, string][],
      );
      return loadHistory(folder, [...found.values()]) ? found : new Map();
    });
    const tips = [...refs.values()];
    const ownTips = lender
      ? this.cached(`${gitDir}/objects`, stamp, () => unborrowed(join(this.world, gitDir), tips))
      : tips;
    return { gitDir, refs, ownTips, config: this.text(`${gitDir}/config`), stamp };
  }

  private gitDirOf(root: string): string | undefined {
    const dotGit = join(this.world, root, '.git');
    if (!existsSync(dotGit)) return undefined;
    const named = statSync(dotGit).isFile()
      ? readFileSync(dotGit, 'utf8').slice('gitdir: '.length).trim()
      : '.git';
    const folder = resolve(this.world, root, named);
    return existsSync(folder) ? relative(this.world, realpathSync(folder)) : undefined;
  }

  private workTree(
    root: string,
    files: Map<string, Content>,
    repositories: Repository[],
  ): WorkTree | undefined {
    const gitDir = this.gitDirOf(root);
    const repository = repositories.find((one) => one.gitDir === gitDir?.replace(/\/worktrees\/[^/]+$/, ''));
    if (!repository) return undefined;
    const branch = /^ref: (.*)/.exec(this.text(`${gitDir}/HEAD`))?.[1];
    const head = repository.refs.get(branch ?? relative(repository.gitDir, `${gitDir}/HEAD`));
    return {
      root,
      gitDir,
      repository,
      head,
      branch,
      saved: head ? entriesAt(head) : new Map(),
      index: isOwn(root) ? this.index(gitDir) : new Map(),
      files,
      unfinished: Object.keys(UNFINISHED).find((name) =>
        existsSync(this.at(`${gitDir}/${UNFINISHED[name]}`)),
      ) as WorkTree['unfinished'],
    };
  }

  private index(gitDir: string): WorkTree['index'] {
    return this.cached(`${gitDir}/index`, this.stampOf(`${gitDir}/index`), () => {
      const folder = join(this.world, gitDir);
      const lines = readGit(folder, ['ls-files', '--stage', '-v', '-z']) ?? '';
      const index: WorkTree['index'] = new Map();
      for (const [, tag, mode, id, stage, path] of lines.matchAll(/(\S) (\d+) (\w+) (\d)\t([^\0]*)\0/g))
        index.set(path, { id, mode, isSkipped: /[Sa-z]/.test(tag), isConflict: stage !== '0' });
      loadObjects(
        folder,
        [...index.values()].flatMap(({ id, mode }) => (mode === GITLINK ? [] : id)),
      );
      return index;
    });
  }
}

/** The user's own folders: the dataset, and a linked work tree of it. All else belongs to siblings. */
export const OWN_FOLDERS = ['ds', 'linked'];
export const isOwn = (path: string): boolean => OWN_FOLDERS.some((folder) => isWithin(path, folder));
