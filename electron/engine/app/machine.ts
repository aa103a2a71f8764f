import { statSync } from 'node:fs';
import { readdir } from 'node:fs/promises';
import { homedir } from 'node:os';
import { dirname, join, sep } from 'node:path';
import type { Parsed, Result } from '@shared/contract';
import { datasetAt } from '../datasets/dataset';
import { absolutePath } from '../system/folders';
import { annexInstallCommand } from '../system/install-command';
import { run } from '../system/spawn';

/** `null` if the program is missing or fails. */
export async function versionOf(program: string, args: string[]): Promise<string | null> {
  const output = await run(program, args, { quiet: true }).catch(() => null);
  return /\d[\w.+~-]*/.exec(output?.text ?? '')?.[0] ?? null;
}

export async function appInfo(): Promise<Result<'app.info'>> {
  const [git, gitAnnex] = await Promise.all([
    versionOf('git', ['--version']),
    versionOf('git-annex', ['version', '--raw']),
  ]);
  return { git, gitAnnex, installCommand: annexInstallCommand(), home: homedir(), separator: sep };
}

function kindOf(path: string): 'dataset' | 'folder' | 'file' {
  try {
    return !statSync(path).isDirectory() ? 'file' : datasetAt(path) ? 'dataset' : 'folder';
  } catch {
    return 'file';
  }
}

export async function browseFolder(params: Parsed<'app.folder'>): Promise<Result<'app.folder'>> {
  const path = absolutePath(params.path || '~');
  const names = (await readdir(path)).filter((name) => !name.startsWith('.')).sort();
  const entries = names.map((name) => ({ name, path: join(path, name), kind: kindOf(join(path, name)) }));
  return { path, parent: dirname(path) === path ? null : dirname(path), entries };
}
