import { LadingError } from '@shared/errors';

/** What is wrong with a file's bytes, as a clause: "it ends too early". */
export class Damage extends Error {}

export function tooLarge(what: string): LadingError {
  return new LadingError(
    'too-large',
    `${what}, which is too much to preview. Open the file in its own program.`,
  );
}

export function unsupported(what: string): LadingError {
  return new LadingError('unsupported-file', `Lading cannot preview ${what}.`);
}
