import { run } from './spawn';

/** `null` if the program is missing or fails. */
export async function versionOf(program: string): Promise<string | null> {
  const output = await run(program, program === 'git-annex' ? ['version', '--raw'] : ['--version'], {
    logged: false,
  }).catch(() => null);
  return /\d[\w.+~-]*/.exec(output?.text ?? '')?.[0] ?? null;
}
