import type { Output, RunOptions } from '../system/spawn';

/**
 * A way in which a command may fail without that being an error. git ends with 128 whatever went wrong,
 * so that code needs the `text` that git prints. `nonfatal` is any code below it, for a command that counts with its code.
 * Tools run in English, and a pattern has to fit git 2.39 and later.
 */
export type ExpectedFailure =
  { code: 1 | 2 | 3 | 5 | 42 | 100 | 'nonfatal'; text?: RegExp } | { code: 128 | 255; text: RegExp };

export interface CommandOptions<Name extends string = never>
  extends Omit<RunOptions, 'cwd' | 'expects' | 'okCodes'> {
  /** The failures that the caller deals with, by name. The first that fits counts, and any other throws a named error. */
  expected?: Record<Name, ExpectedFailure>;
}

export interface CommandResult<Name extends string = never> extends Output {
  /** Which of the expected failures happened; `null` for success. */
  failure: Name | null;
}

/** Runs a command of git or git-annex through `run`, and names its failure. */
export async function withExpected<Name extends string>(
  { expected, ...options }: CommandOptions<Name>,
  run: (options: RunOptions) => Promise<Output>,
): Promise<CommandResult<Name>> {
  const named = Object.entries(expected ?? {}) as [Name, ExpectedFailure][];
  const nameOf = (exit: number, stderr: string): Name | null =>
    named.find(
      ([, { code, text }]) =>
        (code === 'nonfatal' ? exit > 0 && exit < 128 : code === exit) && (text?.test(stderr) ?? true),
    )?.[0] ?? null;
  const output = await run({ ...options, expects: (code, stderr) => nameOf(code, stderr) !== null });
  return Object.assign(output, { failure: nameOf(output.code, output.stderr) });
}
