import { rm, stat } from 'node:fs/promises';
import { join } from 'node:path';
import { isInteractive } from '../runtime/prompts';
import { namesIn, writeAtomically } from './files';
import { cacheFolder } from './folders';

const KEPT_MS = 90 * 24 * 3600_000;

/** A folder of files that can be made again. Old ones are forgotten, and with them those of datasets that are gone. */
export class CacheFiles {
  private pruned = false;

  constructor(private readonly name: string) {}

  path(id: string): string {
    return join(cacheFolder(), this.name, id);
  }

  /** Returns whether it worked: a full or read-only disk must not fail a query. */
  write(id: string, content: string | Uint8Array): Promise<boolean> {
    if (isInteractive() && !this.pruned) this.prune().catch(() => {});
    return writeAtomically(this.path(id), content, 0o600).then(
      () => true,
      () => false,
    );
  }

  async forget(id: string): Promise<void> {
    await rm(this.path(id), { force: true }).catch(() => {});
  }

  private async prune(): Promise<void> {
    this.pruned = true;
    for (const id of await namesIn(this.path('')))
      if ((await stat(this.path(id))).mtimeMs < Date.now() - KEPT_MS) await this.forget(id);
  }
}
