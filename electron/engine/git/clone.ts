import { dirname } from 'node:path';
import { NO_REPOSITORY } from './config';
import { desktopVariablesFor } from './desktop-proxy';
import { git } from './git';

export interface CloneOptions {
  /** A branch or a tag. */
  branch?: string;
  /** In force from the start, and kept in the clone. */
  settings: Record<string, string>;
  /** Given each of git's progress lines, such as "Receiving objects: 40% (2/5)". */
  onProgress?(step: string): void;
}

/** Clones `url` as the remote `origin`, and leaves the work tree empty. */
export async function cloneWithoutCheckout(
  url: string,
  folder: string,
  { branch, settings, onProgress }: CloneOptions,
): Promise<void> {
  const options = [
    onProgress ? '--progress' : '--quiet',
    ...(branch ? [`--branch=${branch}`] : []),
    ...Object.entries(settings).map(([key, value]) => `--config=${key}=${value}`),
  ];
  await git(
    { root: dirname(folder) },
    ['clone', '--no-checkout', '--origin=origin', ...options, '--', url, folder],
    {
      env: await desktopVariablesFor(NO_REPOSITORY, url),
      mayBeSilent: true,
      onErrorLine(line) {
        const step = /^(?:remote: )?([A-Z][a-z]+ [a-z]+: +\d+%.*)/.exec(line)?.[1];
        if (step) onProgress?.(step);
        return step !== undefined;
      },
    },
  );
}
