import { execFile } from 'node:child_process';
import { delimiter } from 'node:path';
import { promisify } from 'node:util';

const MARK = '__LADING_PATH__';

/** An app started from a dock or a launcher lacks the PATH where Homebrew or conda put git-annex. The login shell has it. */
export async function adoptLoginPath(): Promise<void> {
  const { SHELL, TERM, PATH = '' } = process.env;
  if (process.platform === 'win32' || !SHELL || TERM) return;
  const shell = promisify(execFile)(SHELL, ['-ilc', `echo ${MARK}; /usr/bin/printenv PATH`], {
    timeout: 3000,
    killSignal: 'SIGKILL',
  });
  shell.child.stdin?.end();
  const { stdout } = await shell.catch(() => ({ stdout: '' }));
  const found = stdout.split(`${MARK}\n`)[1]?.split('\n')[0];
  if (found)
    process.env.PATH = [...new Set([...PATH.split(delimiter), ...found.split(delimiter)])].join(delimiter);
}
