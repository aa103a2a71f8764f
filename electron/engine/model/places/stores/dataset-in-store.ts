import { chmod, stat } from 'node:fs/promises';
import { hasCode, LadingError, toProblem } from '@shared/errors';
import { ARCHIVE, datasetFolder, parseLayoutVersion, type Store, VERSION_FILE } from '@shared/ria';
import { escapeKey, hashDirLower, hashDirMixed, keySize } from '../../../annex/keys';
import type { OnProgress } from '../place';
import { type FullAccess, isFull, parseArchiveListing, type Reader } from './access';
import type { OraSettings } from './ora-settings';

const LARGE_BYTES = 16_000_000;

const LAYOUTS = new Map([
  ['1', hashDirLower],
  ['2', hashDirMixed],
]);

/** A chunk's key gives the size of the whole file. */
function expectedSize(key: string): number | null {
  return /-S\d+-C\d+--/.test(key) ? null : keySize(key);
}

/** The bytes that an interrupted transfer left, if they can be the start of the content. */
async function resumePoint(key: string, file: string): Promise<number> {
  const found = await stat(file).catch(() => null);
  if (!found) return 0;
  await chmod(file, found.mode | 0o200).catch(() => {});
  return found.size < (expectedSize(key) ?? 0) ? found.size : 0;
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

  constructor(
    private readonly store: Store,
    readonly access: Reader,
    private readonly settings: OraSettings,
  ) {
    this.folder = datasetFolder(settings.id);
  }

  async open(): Promise<void> {
    const { url } = this.store;
    const outer = await this.access.readText(VERSION_FILE);
    if (outer === null) throw new LadingError('no-store', `There is no RIA store at ${url}.`);
    const inner = await this.access.readText(`${this.folder}/${VERSION_FILE}`);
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

  /** The key's name in the archive, if it is there. */
  private async archived(key: string): Promise<string | undefined> {
    const { access } = this;
    const size = await access.size(this.archivePath);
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
    return this.members(key).find(
      (name) => members.has(name) && this.isWhole(key, members.get(name) ?? null),
    );
  }

  private isWhole(key: string, size: number | null): boolean {
    return size !== null && (Number.isNaN(size) || size === (expectedSize(key) ?? size));
  }

  /** A missing file means a missing object only in a store that is still there, and whose layout is known. */
  private async requireCertainty(): Promise<void> {
    if (this.doubt) throw this.doubt;
    if ((await this.access.size(`${this.folder}/${VERSION_FILE}`)) === null)
      throw new LadingError('no-store', `The store ${this.store.url} is no longer there.`);
  }

  async has(key: string): Promise<boolean> {
    for (const path of this.objectPaths(key))
      if (this.isWhole(key, await this.access.size(path))) return true;
    if (await this.archived(key)) return true;
    await this.requireCertainty();
    return false;
  }

  async get(key: string, file: string, progress: OnProgress): Promise<void> {
    const { access } = this;
    const offset = await resumePoint(key, file);
    const download = ((expectedSize(key) ?? 0) > LARGE_BYTES && access.downloadLarge) || access.download;
    for (const path of this.objectPaths(key))
      if (await download.call(access, path, file, offset, progress)) return;
    const member = await this.archived(key);
    if (member && isFull(access)) return access.extract(this.archivePath, member, file, progress);
    await this.requireCertainty();
    throw new LadingError('not-available', `The store ${this.store.url} does not have this content.`);
  }

  private async write(change: (access: FullAccess) => Promise<void>): Promise<void> {
    const { access } = this;
    const { url } = this.store;
    if (!isFull(access))
      throw new LadingError(
        'read-only-store',
        `${url} is read over HTTP, and has no push address to write to.`,
      );
    await this.requireCertainty();
    this.readyToWrite ??= access.adoptPermissions(this.folder).catch((error) => {
      this.readyToWrite = undefined;
      throw error;
    });
    await this.readyToWrite;
    await change(access).catch((error) => {
      const refused = hasCode(error, 'EACCES', 'EPERM', 'EROFS', 'permission-denied');
      throw refused ? new LadingError('read-only-store', `You may not write to the store ${url}.`) : error;
    });
  }

  put(key: string, file: string, progress: OnProgress): Promise<void> {
    const [path = ''] = this.objectPaths(key);
    const temporary = `${this.folder}/ora-remote-${this.settings.client}/transfer/${escapeKey(key)}`;
    return this.write(async (access) => {
      if ((await access.size(path)) !== (await stat(file)).size)
        await access.upload(file, temporary, path, progress);
    });
  }

  remove(key: string): Promise<void> {
    return this.write(async (access) => {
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
