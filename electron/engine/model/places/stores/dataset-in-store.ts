import { statSync } from 'node:fs';
import { hasCode, LadingError, toProblem } from '@shared/errors';
import { ARCHIVE, datasetFolder, parseLayoutVersion, type Store, VERSION_FILE } from '@shared/ria';
import { escapeKey, hashDirLower, hashDirMixed, keySize } from '../../../annex/keys';
import { Batches } from '../../../runtime/batches';
import { digestOf } from '../../../system/digest';
import type { OnProgress } from '../place';
import { downloadTo, type FullAccess, isFull, parseArchiveListing, type Reader, type Upload } from './access';
import type { OraSettings } from './ora-settings';

type Source = Pick<Upload, 'file' | 'progress' | 'vouch'>;

const LAYOUTS = new Map([
  ['1', hashDirLower],
  ['2', hashDirMixed],
]);

/** A chunk's key gives the size of the whole file. */
function expectedSize(key: string): number | null {
  return /-S\d+-C\d+--/.test(key) ? null : keySize(key);
}

/** One dataset's content in one store. */
export class DatasetInStore {
  private readonly folder: string;
  private layouts = [...LAYOUTS.values()];
  /** Set if the store or the dataset has a layout that this release does not know. */
  private doubt?: LadingError;
  private logsErrors = false;
  private archive?: { size: number; members: Promise<Map<string, number>> };
  private readyToWrite?: Promise<void>;
  private readonly looks = new Map<string, Batches<null, number | null>>();

  constructor(
    private readonly store: Store,
    readonly access: Reader,
    private readonly settings: OraSettings,
  ) {
    this.folder = datasetFolder(settings.id);
  }

  async open(): Promise<void> {
    const { url } = this.store;
    const [outer, inner] = await Promise.all([
      this.access.readText(VERSION_FILE),
      this.access.readText(`${this.folder}/${VERSION_FILE}`),
    ]);
    if (outer === null) throw new LadingError('no-store', `There is no RIA store at ${url}.`);
    if (inner === null) throw new LadingError('not-in-store', `The store ${url} does not hold this dataset.`);
    const [store, dataset] = [parseLayoutVersion(outer), parseLayoutVersion(inner)];
    const layout = LAYOUTS.get(dataset.version);
    this.layouts = layout ? [layout] : [hashDirMixed, hashDirLower];
    this.logsErrors = (store.logsErrors || dataset.logsErrors) && !this.settings.ignoreStoreSettings;
    if ((store.version === '1' && layout) || this.settings.forceWrite) return;
    const unknown = store.version === '1' ? dataset : store;
    this.doubt = new LadingError(
      'unknown-store-version',
      `${url} has layout version "${unknown.version}", which Lading does not know, so it is only read.`,
    );
  }

  /** The hash folders are those of the escaped key, unlike in a clone. */
  private members(key: string): string[] {
    const name = escapeKey(key);
    if (!/^[\w-]+--/.test(name) || (name.includes('\\') && process.platform === 'win32'))
      throw new LadingError('bad-key', `"${key}" is not a git-annex key.`);
    return this.layouts.map((hash) => `${hash(name)}/${name}/${name}`);
  }

  objectPaths(key: string): string[] {
    return this.members(key).map((member) => `${this.folder}/annex/objects/${member}`);
  }

  private get archivePath(): string {
    return `${this.folder}/${ARCHIVE}`;
  }

  /** For a file that every request asks about. Those who ask while a look is under way share the next one. */
  private sizeOfShared(path: string): Promise<number | null> {
    const look = async (asking: null[]): Promise<(number | null)[]> =>
      Array(asking.length).fill(await this.access.size(path));
    const looks = this.looks.get(path) ?? new Batches(look, { items: Infinity, bytes: Infinity, atOnce: 2 });
    this.looks.set(path, looks);
    return looks.add(null);
  }

  /** The key's name and size in the archive, if it is there. */
  private async archived(key: string): Promise<{ name: string; size: number } | undefined> {
    const { access } = this;
    const size = await this.sizeOfShared(this.archivePath);
    if (size === null) return undefined;
    if (!isFull(access)) {
      throw new LadingError(
        'archived',
        "The content is not among the store's loose files, and its archive cannot be read over HTTP.",
      );
    }
    if (this.archive?.size !== size)
      this.archive = { size, members: access.listArchive(this.archivePath).then(parseArchiveListing) };
    const members = await this.archive.members.catch((error) => {
      this.archive = undefined;
      throw error;
    });
    const name = this.members(key).find((member) => this.isWhole(key, members.get(member) ?? null));
    return name === undefined ? undefined : { name, size: members.get(name) ?? Number.NaN };
  }

  private isWhole(key: string, size: number | null): boolean {
    return size !== null && (Number.isNaN(size) || size === (expectedSize(key) ?? size));
  }

  /** A missing file means a missing object only in a store that is still there, and whose layout is known. */
  private async requireCertainty(): Promise<void> {
    if (this.doubt) throw this.doubt;
    if ((await this.sizeOfShared(`${this.folder}/${VERSION_FILE}`)) === null)
      throw new LadingError('no-store', `The store ${this.store.url} is no longer there.`);
  }

  async has(key: string): Promise<boolean> {
    for (const path of this.objectPaths(key))
      if (this.isWhole(key, await this.access.size(path))) return true;
    if (await this.archived(key)) return true;
    await this.requireCertainty();
    return false;
  }

  /** A file of another size than the key's counts only where there is no better one. */
  async size(key: string): Promise<number | null> {
    let found: number | null = null;
    for (const path of this.objectPaths(key)) {
      const size = await this.access.size(path);
      if (this.isWhole(key, size)) return size;
      found ??= size;
    }
    found = (await this.archived(key))?.size ?? found;
    if (found === null) await this.requireCertainty();
    return found;
  }

  private async absence(): Promise<LadingError> {
    await this.requireCertainty();
    return new LadingError('gone', `The store ${this.store.url} does not have this content.`);
  }

  async get(key: string, file: string, progress: OnProgress): Promise<void> {
    const { access } = this;
    const download = downloadTo(file, expectedSize(key), progress);
    for (const path of this.objectPaths(key)) if (await access.download(path, download)) return;
    const member = await this.archived(key);
    if (member && isFull(access)) return access.extract(this.archivePath, member.name, file, progress);
    throw await this.absence();
  }

  async range(key: string, start: number, length: number): Promise<Buffer> {
    for (const path of this.objectPaths(key)) {
      const bytes = await this.access.range(path, start, length);
      if (bytes) return bytes;
    }
    if (!(await this.archived(key))) throw await this.absence();
    throw new LadingError(
      'archived',
      "The content is in the store's archive, which is read only file by file.",
    );
  }

  private async write<T>(change: (access: FullAccess) => Promise<T>): Promise<T> {
    const { access } = this;
    const { url } = this.store;
    if (!isFull(access))
      throw new LadingError(
        'read-only-store',
        `${url} is read over HTTP, and has no push address to write to.`,
      );
    return change(access).catch((error) => {
      if (hasCode(error, 'ENOSPC', 'EDQUOT', 'disk-full'))
        throw new LadingError(
          'disk-full',
          `The store ${url} has no room left, or your quota there is used up.`,
          {
            detail: toProblem(error).detail,
          },
        );
      const refused = hasCode(error, 'EACCES', 'EPERM', 'EROFS', 'permission-denied');
      throw refused ? new LadingError('read-only-store', `You may not write to the store ${url}.`) : error;
    });
  }

  /** The special remote's. git-annex has asked already, and a damaged copy in the archive must not keep it from sending. */
  put(key: string, file: string, progress: OnProgress): Promise<void> {
    return this.write(async (access) => {
      const [there] = await Promise.all([
        access.size(this.objectPaths(key)[0] ?? ''),
        this.requireCertainty(),
      ]);
      if (there !== statSync(file).size) await this.upload(access, key, escapeKey(key), { file, progress });
    });
  }

  /** The engine's, which returns whether there was need. It holds none of git-annex's locks, so its temporary name is another. */
  putUnlessThere(key: string, source: Source): Promise<boolean> {
    return this.write(async (access) => {
      const [there, archived] = await Promise.all([
        access.size(this.objectPaths(key)[0] ?? ''),
        this.archived(key),
        this.requireCertainty(),
      ]);
      if (there === null ? archived : there === statSync(source.file).size) return false;
      await this.upload(access, key, `lading-${digestOf(key).slice(0, 32)}`, source);
      return true;
    });
  }

  private async upload(access: FullAccess, key: string, name: string, source: Source): Promise<void> {
    this.readyToWrite ??= access.adoptPermissions(this.folder).catch((error) => {
      this.readyToWrite = undefined;
      throw error;
    });
    await this.readyToWrite;
    await access.upload({
      ...source,
      temporary: `${this.folder}/ora-remote-${this.settings.client}/transfer/${name}`,
      objects: `${this.folder}/annex/objects`,
      path: this.members(key)[0] ?? '',
    });
  }

  remove(key: string): Promise<void> {
    return this.write(async (access) => {
      await this.requireCertainty();
      if (await this.archived(key))
        throw new LadingError(
          'archived',
          "The content is in the store's archive, from which nothing is removed.",
        );
      for (const path of this.objectPaths(key)) await access.remove(path);
    });
  }

  /** For a store whose keeper has asked for it. The error that is being logged matters more than one in logging it. */
  async logError(request: string, error: unknown): Promise<void> {
    if (!this.logsErrors || !isFull(this.access)) return;
    const { id, client } = this.settings;
    const entry = `${new Date().toISOString()}: Error:\n${request}: ${toProblem(error).message}\n`;
    await this.access.appendText(`error_logs/${id}.${client}.log`, entry).catch(() => {});
  }
}
