import { hasCode } from '@shared/errors';
import { addressIn, type Store } from '@shared/ria';
import { shown } from '../../../system/http';
import { WebStore } from '../../ria/web-store';
import { download, readRange, type Source, sizeAt } from '../urls/download';
import type { Download, Reader } from './access';
import type { Surroundings } from './surroundings';

function unlessGone(error: unknown): null {
  if (hasCode(error, 'gone')) return null;
  throw error;
}

/** A store behind a web server: loose objects only, and read-only. */
export class WebAccess implements Reader {
  private readonly server: WebStore;

  constructor(
    private readonly store: Store,
    { environment, network, repository }: Surroundings,
  ) {
    this.server = new WebStore(environment, network, repository);
  }

  private source(path: string): Source {
    const url = new URL(addressIn(this.store, path));
    return { name: shown(url), open: (headers) => this.server.open(url, headers) };
  }

  readText(path: string): Promise<string | null> {
    return this.server.readText(addressIn(this.store, path));
  }

  size(path: string): Promise<number | null> {
    return sizeAt(this.source(path)).then((size) => size ?? Number.NaN, unlessGone);
  }

  async download(path: string, { file, size, progress }: Download): Promise<boolean> {
    return (await download(this.source(path), file, size, progress).catch(unlessGone)) !== null;
  }

  range(path: string, start: number, length: number): Promise<Buffer | null> {
    return readRange(this.source(path), null, start, length).catch(unlessGone);
  }

  close(): void {}
}
