import type { Readable } from 'node:stream';
import { LadingError } from '@shared/errors';
import { addressIn, type Store } from '@shared/ria';
import { discard, isConnectionLoss } from '../../../system/http';
import { WebStore } from '../../ria/web-store';
import type { Download, Reader } from './access';
import { saveStream } from './counted';

function nameLoss(error: unknown): never {
  throw isConnectionLoss(error) ? new LadingError('connection-lost', 'The connection was lost.') : error;
}

async function firstBytes(response: Readable, length: number): Promise<Buffer> {
  const chunks: Buffer[] = [];
  let received = 0;
  for await (const chunk of response) {
    chunks.push(chunk);
    received += chunk.length;
    if (received > length) break;
  }
  return Buffer.concat(chunks).subarray(0, length);
}

/** A store behind a web server: loose objects only, and read-only. */
export class WebAccess implements Reader {
  private readonly server: WebStore;

  constructor(
    private readonly store: Store,
    environment?: NodeJS.ProcessEnv,
  ) {
    this.server = new WebStore(environment);
  }

  readText(path: string): Promise<string | null> {
    return this.server.readText(addressIn(this.store, path));
  }

  async size(path: string): Promise<number | null> {
    const response = await this.server.request('HEAD', addressIn(this.store, path));
    // Servers differ in the length that they give for a HEAD, so it proves nothing.
    return response?.resume() ? Number.NaN : null;
  }

  async download(path: string, { file, offset, progress }: Download): Promise<boolean> {
    const response = await this.server.request('GET', addressIn(this.store, path), offset);
    if (!response) return false;
    await saveStream(response, file, response.statusCode === 206 ? offset : 0, progress).catch(nameLoss);
    return true;
  }

  async range(path: string, start: number, length: number): Promise<Buffer | null> {
    const response = await this.server.request('GET', addressIn(this.store, path), start, start + length - 1);
    if (!response) return null;
    if (response.statusCode === 206) return firstBytes(response, length).catch(nameLoss);
    const size = Number(response.headers['content-length']);
    if (start === 0 && size <= length) return firstBytes(response, length).catch(nameLoss);
    discard(response);
    if (size <= start) return Buffer.alloc(0);
    throw new LadingError('not-available', `The server of ${this.store.url} sends only whole files.`);
  }

  close(): void {}
}
