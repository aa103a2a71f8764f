import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { resolve } from 'node:path';
import { createInterface } from 'node:readline';
import { text } from 'node:stream/consumers';
import { explainFailure } from '../system/tool-errors';

// For a special remote that calls git-annex in the repository which started it. The child has to stay in the
// remote's process group, so that a cancel reaches it; `start` would give it a group of its own.

type Environment = Record<string, string>;

async function nestedAnnex(
  args: string[],
  env: Environment,
  onLine: (line: string) => void = () => {},
): Promise<{ code: number; stderr: string }> {
  const child = spawn('git-annex', args, {
    env: { ...process.env, ...env },
    stdio: ['ignore', 'pipe', 'pipe'],
    windowsHide: true,
  });
  createInterface(child.stdout).on('line', onLine);
  const [[code], stderr] = await Promise.all([once(child, 'close'), text(child.stderr)]);
  return { code, stderr };
}

/** The file that holds a key's content, if it is here. */
export async function contentLocation(key: string, env: Environment): Promise<string | undefined> {
  let file: string | undefined;
  const { code, stderr } = await nestedAnnex(['contentlocation', '--', key], env, (line) => {
    file = resolve(line);
  });
  if (code !== 0 && code !== 1) throw explainFailure(stderr);
  return file;
}

/** Whether any remote has a key. It throws if one that might have it could not be asked. */
export async function isOnAnyRemote(key: string, env: Environment): Promise<boolean> {
  const { code, stderr } = await nestedAnnex(['checkpresentkey', '--', key], env);
  if (code !== 0 && code !== 1) throw explainFailure(stderr || `a remote could not be asked for ${key}`);
  return code === 0;
}

/** Gets a key, and returns all that git-annex said. `onShare` goes from 0 to 1. */
export async function getKey(
  key: string,
  env: Environment,
  onShare: (share: number) => void,
): Promise<{ success: boolean; said: string }> {
  const said: string[] = [];
  const args = ['get', '--json', '--json-progress', '--json-error-messages', `--key=${key}`];
  const { code, stderr } = await nestedAnnex(args, env, (line) => {
    const record = line.startsWith('{') ? JSON.parse(line) : {};
    if (record['total-size']) onShare(record['byte-progress'] / record['total-size']);
    said.push(...(record['error-messages'] ?? []), record.note ?? '');
  });
  return { success: code === 0, said: [...said, stderr].join('\n').trim() };
}
