const GAP = '…';
/** Letters that stand for a word too long to show, on either side of where it first differs. */
const AROUND = 3;

/** From its first character to the one after its last. */
type Span = [from: number, to: number];

interface Word {
  text: string;
  span: Span;
}

/** `run-1` is one word, and so is `.nii`. */
const WORD = /\.?[^_./\s]+/gu;

function wordsOf(name: string): Word[] {
  let [at, offset] = [0, 0];
  return [...name.matchAll(WORD)].map(({ 0: text, index }) => {
    const from = at + [...name.slice(offset, index)].length;
    [at, offset] = [from + [...text].length, index + text.length];
    return { text, span: [from, at] };
  });
}

/** The characters of a name that are shown so far. Each run of the others is one ellipsis. */
class Shown {
  private kept: boolean[];
  private readonly widths: number[];

  constructor(
    private readonly letters: string[],
    private readonly room: number,
    private readonly widthOf: (letter: string) => number,
  ) {
    this.kept = letters.map(() => false);
    this.widths = letters.map(widthOf);
  }

  has(at: number): boolean {
    return this.kept[at] === true;
  }

  /** Shows these characters too if there is room, and says whether there was. */
  add([from, to]: Span): boolean {
    const kept = this.kept.slice().fill(true, Math.max(0, from), to);
    // An ellipsis for one character would save nothing.
    for (const at of [from - 1, to])
      if (kept[at] === false && kept[at - 1] !== false && kept[at + 1] !== false) kept[at] = true;
    const gap = this.widthOf(GAP);
    const width = this.widths.reduce(
      (sum, own, at) => sum + (kept[at] ? own : kept[at - 1] === false ? 0 : gap),
      0,
    );
    if (width <= this.room) this.kept = kept;
    return width <= this.room;
  }

  toString(): string {
    return this.letters
      .map((letter, at) => (this.kept[at] ? letter : this.kept[at - 1] === false ? '' : GAP))
      .join('');
  }
}

interface Other {
  name: string;
  words: Set<string>;
}

/** Shows, for each of the others, a word that it lacks: first those that tell most apart for their length. */
function tellApart(shown: Shown, words: Word[], others: Other[]): Other[] {
  let [unused, alike] = [words, others];
  for (;;) {
    const worth = ({ text }: Word): number =>
      alike.filter((other) => !other.words.has(text)).length / text.length;
    const best = unused.reduce<Word | undefined>(
      (a, b) => (worth(b) >= (a ? worth(a) : 1e-9) ? b : a),
      undefined,
    );
    if (!best) return alike;
    unused = unused.filter((word) => word !== best);
    if (shown.add(best.span)) alike = alike.filter((other) => other.words.has(best.text));
  }
}

function firstDifference(letters: string[], other: string): number {
  const theirs = [...other];
  const at = letters.findIndex((letter, index) => letter !== theirs[index]);
  return at < 0 ? letters.length - 1 : at;
}

/** Fills what room is left from both ends. The end gets more, since names differ there more often. */
function growEnds(shown: Shown, length: number): void {
  let [head, tail] = [0, length - 1];
  for (;;) {
    while (shown.has(head)) head++;
    while (shown.has(tail)) tail--;
    const at = head * 1.5 < length - 1 - tail ? head : tail;
    if (head > tail || !shown.add([at, at + 1])) return;
  }
}

/**
 * A name that fits `room`, with an ellipsis for each part that is left out. What tells it from its `neighbours` is left
 * out last, and before that its two ends.
 */
export function shorten(
  name: string,
  neighbours: readonly string[],
  room: number,
  widthOf: (letter: string) => number,
): string {
  const letters = [...name];
  const shown = new Shown(letters, room, widthOf);
  if (shown.add([0, letters.length])) return name;
  const words = wordsOf(name);
  const others = neighbours
    .filter((other) => other !== name)
    .map((other) => ({ name: other, words: new Set(other.match(WORD)) }));
  const differences = tellApart(shown, words, others).map((other) => firstDifference(letters, other.name));
  for (const at of differences) shown.add([at, at + 1]);
  for (const at of differences) shown.add([at - AROUND, at + AROUND + 1]);

  const extension = /(\.[a-z\d]{1,8}){1,2}$/i.exec(name)?.[0] ?? '';
  if (extension) shown.add([letters.length - extension.length, letters.length]);
  const varying = words.filter(({ text }) => others.some((other) => !other.words.has(text)));
  const ends = [words.at(-extension.split('.').length), words[0]];
  for (const word of [...ends, ...varying.reverse()]) if (word) shown.add(word.span);
  growEnds(shown, letters.length);
  return shown.toString();
}
