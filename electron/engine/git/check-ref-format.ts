import { readGit } from './git';

/** Whether git allows a full ref name. With `pattern`, it may be short and hold one `*`, as in a refspec. */
export async function isValidRef(ref: string, { pattern = false } = {}): Promise<boolean> {
  // The command has no way to end its options.
  if (/^-|\0/.test(ref)) return false;
  const flags = pattern ? ['--allow-onelevel', '--refspec-pattern'] : [];
  const { failure } = await readGit({ root: '/' }, ['check-ref-format', ...flags, ref], {
    expected: { invalid: { code: 1 } },
  });
  return failure === null;
}
