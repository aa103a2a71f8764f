import { diffWordsWithSpace } from 'diff';

/** A part of a line, which starts at `at`. */
export interface Piece {
  at: number;
  text: string;
  differs: boolean;
}

const LINE_LENGTH = 2000;
/** Of a long stretch that did not change, so much is kept at each end. */
const CONTEXT = 120;
const MOST_EDITS = 100;

const clipped = (text: string): string =>
  text.length > LINE_LENGTH ? `${text.slice(0, LINE_LENGTH)}…` : text;

const shortened = (text: string): string =>
  text.length > 4 * CONTEXT ? `${text.slice(0, CONTEXT)} … ${text.slice(-CONTEXT)}` : text;

/** Where too much differs to find the words, the part between a common start and a common end. */
function byEnds(text: string, partner: string): Omit<Piece, 'at'>[] {
  const shortest = Math.min(text.length, partner.length);
  let [start, end] = [0, 0];
  while (start < shortest && text[start] === partner[start]) start++;
  while (start + end < shortest && text.at(-1 - end) === partner.at(-1 - end)) end++;
  return [text.slice(0, start), text.slice(start, text.length - end), text.slice(text.length - end)].map(
    (part, at) => ({ text: part, differs: at === 1 }),
  );
}

/** A line with the words marked in which it differs from its partner. A long one keeps those in sight, as in JSON on one line. */
export function piecesOf(text: string, partner: string | undefined, isLater: boolean): Piece[] {
  const whole = [{ at: 0, text: clipped(text), differs: false }];
  if (partner === undefined) return whole;
  const [before, after] = isLater ? [partner, text] : [text, partner];
  const parts =
    diffWordsWithSpace(before, after, { maxEditLength: MOST_EDITS })
      ?.filter(({ added, removed }) => !(isLater ? removed : added))
      .map(({ value, added, removed }) => ({ text: value, differs: added || removed })) ??
    byEnds(text, partner);
  const kept = parts.reduce((sum, part) => sum + (part.differs ? 0 : part.text.trim().length), 0);
  // Lines that share little are two lines, and marks would only speckle them.
  if (kept * 3 < text.length) return whole;
  return parts.map(({ text: part, differs }, at) => ({
    at,
    text: differs ? clipped(part) : shortened(part),
    differs,
  }));
}
