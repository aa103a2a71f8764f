import { LadingError } from '@shared/errors';

export type Data = Record<string, unknown>;
export type Place = (string | number)[];

/** JSON or YAML. */
export interface Syntax {
  /** It throws `bad-format` unless the text is a map of fields. A number comes as the text that it is written as. */
  parse(text: string, name: string): Data;
  /**
   * Texts in which the value at `place` is replaced, or with `undefined` removed, those that change least first.
   * The caller checks them.
   */
  withValue(text: string, place: Place, value: unknown): Iterable<string>;
}

export const isData = (value: unknown): value is Data =>
  typeof value === 'object' && value !== null && !Array.isArray(value);

export function valueAt(data: unknown, place: Place): unknown {
  return place.reduce((found, step) => (found as Data | undefined)?.[step], data);
}

export function badSyntax(name: string, text: string, offset: number, why: string): LadingError {
  const line = text.slice(0, offset).split('\n').length;
  return new LadingError('bad-format', `${name} cannot be read: line ${line} ${why}.`);
}

export function requireFields(value: unknown, name: string): Data {
  if (isData(value)) return value;
  throw new LadingError('bad-format', `${name} cannot be read: it does not hold fields with names.`);
}

export function nestedTooDeeply(name: string): LadingError {
  return new LadingError('bad-format', `${name} cannot be read: it is nested or repeats itself too deeply.`);
}
