import { LadingError } from '@shared/errors';
import { addressIn, type Store } from '@shared/ria';
import { isConnectionLoss } from '../../../system/http';
import { WebStore } from '../../ria/web-store';
import type { OnProgress } from '../place';
import type { Reader } from './access';
import { saveStream } from './counted';

/** A store behind a web server: loose objects only, and read-only. */
export class WebAccess implements Reader {
  private readonly server: WebStore;

  constructor(private readonly store: Store) {
    this.server = new WebStore(process.env);
  }

  readText(path: string): Promise<string | null> {
    return this.server.readText(addressIn(this.store, path));
  }

  async size(path: string): Promise<number | null> {
    const response = await this.server.request('HEAD', addressIn(this.store, path));
    // Servers differ in the length that they give for a HEAD, so it proves nothing.
    return response?.resume() ? Number.NaN : null;
  }

  async download(path: string, file: string, offset: number, progress: OnProgress): Promise<boolean> {
    const response = await this.server.request('GET', addressIn(this.store, path), offset);
    if (!response) return false;
    await saveStream(response, file, response.statusCode === 206 ? offset : 0, progress).catch((error) => {
      throw isConnectionLoss(error) ? new LadingError('connection-lost', 'The connection was lost.') : error;
    });
    return true;
  }

  close(): void {}
}
