import { readdir } from 'node:fs/promises';
import { homedir } from 'node:os';
import { dirname, join, sep } from 'node:path';
import type { Parsed, Result } from '@shared/contract';
import { datasetAt } from '../../model/dataset';
import { isTooOld, OLDEST_ANNEX } from '../../system/annex-version';
import { targetAt } from '../../system/files';
import { absolutePath } from '../../system/folders';
import { annexInstallCommand, annexUpgradeCommand } from '../../system/install-command';
import { versionOf } from '../../system/versions';

export async function appInfo(): Promise<Result<'app.info'>> {
  const [git, gitAnnex] = await Promise.all([versionOf('git'), versionOf('git-annex')]);
  const isOld = gitAnnex !== null && isTooOld(gitAnnex);
  return {
    git,
    gitAnnex,
    installCommand: annexInstallCommand(),
    ...(isOld && { upgrade: { needed: OLDEST_ANNEX, command: annexUpgradeCommand() } }),
    home: homedir(),
    separator: sep,
  };
}

/** What cannot be looked at is offered as a folder: opening it then names the cause. */
function kindOf(path: string): 'dataset' | 'folder' | 'file' {
  try {
    return !targetAt(path)?.isDirectory() ? 'file' : datasetAt(path) ? 'dataset' : 'folder';
  } catch {
    return 'folder';
  }
}

export async function browseFolder(params: Parsed<'app.folder'>): Promise<Result<'app.folder'>> {
  const path = absolutePath(params.path || '~');
  const names = (await readdir(path)).filter((name) => !name.startsWith('.')).sort();
  const entries = names.map((name) => ({ name, path: join(path, name), kind: kindOf(join(path, name)) }));
  return { path, parent: dirname(path) === path ? null : dirname(path), entries };
}
