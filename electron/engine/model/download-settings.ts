import { execFileSync } from 'node:child_process';

export const S3_ENDPOINT_SETTING = 'lading.s3.endpoint';
export const HUB_API_SETTING = 'lading.shub.api';

export function gitOutput(args: string[]): string {
  try {
    return execFileSync('git', args, {
      encoding: 'utf8',
      stdio: ['ignore', 'pipe', 'ignore'],
      windowsHide: true,
    });
  } catch {
    return '';
  }
}

let settings: Map<string, string> | undefined;

function readSettings(): NonNullable<typeof settings> {
  const listing = gitOutput(['config', '-z', '--show-scope', '--list']);
  const entries = [...listing.matchAll(/([^\0]*)\0([^\0\n]*)\n?([^\0]*)\0/g)];
  return new Map(
    entries.flatMap(([, scope, key = '', value = '']) =>
      key.startsWith('lading.') && (scope === 'local' || scope === 'worktree') ? [] : [[key, value]],
    ),
  );
}

/** A git setting. Lading's own, which name servers, are never taken from a repository, which may have come from anyone. */
export function gitSetting(key: string): string | undefined {
  settings ??= readSettings();
  return settings.get(key);
}
