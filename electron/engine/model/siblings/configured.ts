import { isAbsolute, resolve } from 'node:path';
import { fileURLToPath } from 'node:url';
import { fixBy } from '@shared/contract/fix';
import { LadingError } from '@shared/errors';
import { type Config, readConfig } from '../../git/config';
import { type Head, listRefs, readHead } from '../../git/refs';
import type { Dataset } from '../dataset';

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

/** What every decision about siblings starts from, read with two processes. */
export interface Clone {
  dataset: Dataset;
  config: Config;
  head: Head;
  refs: Map<string, string>;
  remotes: Map<string, Remote>;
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

export async function readClone(dataset: Dataset): Promise<Clone> {
  const [config, head, refs] = await Promise.all([readConfig(dataset), readHead(dataset), listRefs(dataset)]);
  return { dataset, config, head, refs, remotes: remotesIn(config) };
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

/** The siblings that a push to `target` reaches, each after those it depends on, `target` last. */
export function pushOrder({ dataset, config, remotes }: Clone, target: Remote): Remote[] {
  const order: Remote[] = [];
  const seen = new Set<string>();
  const visit = (remote: Remote): void => {
    if (seen.has(remote.name)) return;
    seen.add(remote.name);
    for (const name of remote.dependsOn) {
      const needed = remotes.get(name);
      // Until git-annex is initialised, no special remote is enabled and there is no content to send to one.
      if (!needed && !config.get('annex.uuid')) continue;
      if (!needed) {
        throw new LadingError(
          'remote-not-enabled',
          `${remote.name} depends on the sibling ${name}, which is not enabled in this clone. Nothing was sent.`,
          {
            fix: fixBy(`Enable ${name}`, 'content.enableRemote', { dataset: dataset.root, name }),
          },
        );
      }
      visit(needed);
    }
    order.push(remote);
  };
  visit(target);
  return order;
}
