import { git, gitText } from './git';
import type { Repository } from './repository';

const REPORT_KEPT = 20_000;

/** What `git fsck` finds wrong; `null` if all is well. With `fast`, it only looks that no object is missing. */
export async function checkObjects(repository: Repository, { fast = false } = {}): Promise<string | null> {
  const args = ['fsck', '--no-dangling', '--no-progress', ...(fast ? ['--connectivity-only'] : [])];
  const { failure, text, stderr } = await git(repository, args, {
    expected: {
      findings: { code: 'nonfatal' },
      'too-damaged': {
        code: 128,
        text: /corrupt|invalid|bad (?!config)|unable to (read|parse|unpack)|index file|packed-refs/,
      },
    },
  });
  return failure && `${stderr}${text.slice(0, REPORT_KEPT)}`.trim();
}

/** The room that git's objects take on disk. */
export async function objectBytes(repository: Repository): Promise<number> {
  const sizes = (await gitText(repository, ['count-objects', '-v'])).matchAll(/^size[\w-]*: (\d+)$/gm);
  return [...sizes].reduce((sum, [, kibibytes]) => sum + Number(kibibytes) * 1024, 0);
}
