import { join } from 'node:path';
import type { Parsed, Result } from '@shared/contract';
import { contentFile } from '../../model/content-file';
import { openDataset } from '../../model/dataset';
import { locateInstalled } from '../../model/locate';
import { entryAt, targetAt } from '../../system/files';
import { isRunnable } from './runnable';

export async function findFile(params: Parsed<'tree.file'>): Promise<Result<'tree.file'>> {
  const top = openDataset(params.dataset);
  const at = await locateInstalled(top, params.path);
  const location = join(at.dataset.root, at.path);
  if (!params.needContent) return { location, executable: false };
  const file = await contentFile(top, params.path);
  const marked = process.platform !== 'win32' && ((entryAt(file)?.mode ?? 0) & 0o111) !== 0;
  // An unlocked file can still hold pointer text although its content has arrived, and a moved link leads nowhere.
  const usable = entryAt(location)?.isSymbolicLink() && targetAt(location) ? location : file;
  return { location: usable, executable: marked || isRunnable(location) || isRunnable(file) };
}
