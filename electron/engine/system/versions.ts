import { run } from './spawn';

/** `null` if the program is missing or fails. */
export async function versionOf(program: string, args: string[]): Promise<string | null> {
  const output = await run(program, args, { logged: false }).catch(() => null);
  return /\d[\w.+~-]*/.exec(output?.text ?? '')?.[0] ?? null;
}
