import { isAbsolute, resolve } from 'node:path';
import { fileURLToPath } from 'node:url';
import { LadingError } from '@shared/errors';
import type { Config } from '../../git/config';
import type { Dataset } from '../dataset';
import type { Clone } from './clone';

/** A sibling as this clone's settings describe it. */
export interface Remote {
  name: string;
  /** Missing for a special remote, which holds no history. */
  url?: string;
  pushUrl?: string;
  uuid?: string;
  annexIgnore: boolean;
  dependsOn: string[];
  defaultRefs: string[];
  settings: Record<string, string>;
}

export function remotesIn(config: Config): Map<string, Remote> {
  const remotes = new Map<string, Remote>();
  for (const [name, settings] of config.sections('remote')) {
    if (!settings.url && !settings.pushurl && !settings['annex-uuid']) continue;
    remotes.set(name, {
      name,
      url: settings.url || settings.pushurl || undefined,
      pushUrl: settings.pushurl || settings.url || undefined,
      uuid: settings['annex-uuid'] || undefined,
      annexIgnore: config.flag(`remote.${name}.annex-ignore`),
      dependsOn: config.all(`remote.${name}.datalad-publish-depends`).filter(Boolean),
      defaultRefs: config.all(`remote.${name}.push`),
      settings,
    });
  }
  return remotes;
}

/** The folder that a URL names, if it is on this machine. */
export function localFolder(dataset: Dataset, url = ''): string | null {
  if (url.startsWith('file:///')) return fileURLToPath(url);
  return url !== '' && (isAbsolute(url) || !/^[^/\\]*:/.test(url)) ? resolve(dataset.root, url) : null;
}

export function noSuchSibling({ remotes }: Pick<Clone, 'remotes'>, name: string, path = ''): LadingError {
  const known = remotes.size > 0 ? ` It has ${[...remotes.keys()].join(', ')}.` : '';
  const who = path ? `The subdataset ${path}` : 'This dataset';
  return new LadingError('no-such-sibling', `${who} has no sibling "${name}".${known}`);
}
