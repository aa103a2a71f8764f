import { isDeepStrictEqual } from 'node:util';
import { LadingError } from '@shared/errors';
import { type Data, type Place, type Syntax, valueAt } from './syntax';

/** A file's text while its fields are changed. Each change is read back, and must have changed nothing else. */
export class Draft {
  data: Data;

  /** `text` has `\n` for its line ends. */
  constructor(
    readonly name: string,
    private readonly syntax: Syntax,
    public text: string,
  ) {
    this.data = syntax.parse(text, name);
  }

  private firstThatReadsAs(wanted: Data, place: Place, value: unknown): string | null {
    const reads = (text: string): boolean => {
      try {
        return isDeepStrictEqual(this.syntax.parse(text, this.name), wanted);
      } catch {
        return false;
      }
    };
    try {
      for (const text of this.syntax.withValue(this.text, place, value)) if (reads(text)) return text;
    } catch {
      // The library cannot change a value that is reached through an alias.
    }
    return null;
  }

  /** An empty text or list removes the field. Whatever holds `place` must exist. */
  set(place: Place, given: unknown): void {
    const isEmpty = given === '' || given === null || (Array.isArray(given) && given.length === 0);
    const value = isEmpty ? undefined : given;
    if (isDeepStrictEqual(valueAt(this.data, place), value)) return;
    const wanted = JSON.parse(JSON.stringify(this.data)) as Data;
    const [holder, key] = [valueAt(wanted, place.slice(0, -1)) as Data, String(place.at(-1))];
    if (value === undefined) delete holder[key];
    else holder[key] = value;
    const text = this.firstThatReadsAs(wanted, place, value);
    if (text === null) {
      throw new LadingError(
        'bad-format',
        `"${place[0]}" cannot be changed in ${this.name} without changing other fields. Edit that file as text.`,
      );
    }
    [this.text, this.data] = [text, wanted];
  }
}
