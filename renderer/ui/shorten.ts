const GAP = '…';
/** A longer word is told from its like by the few letters around the first that differs. */
const [LONGEST_WORD, AROUND] = [14, 3];

/** From its first character to the one after its last. */
type Span = [from: number, to: number];

interface Word {
  text: string;
  span: Span;
}

interface Other {
  name: string;
  words: Set<string>;
}

/** `run-1` is one word, and so is `.nii.gz`. */
const WORD = /\.?[^_./\s]+(?:\.(?:gz|bz2|xz|zst)$)?/gu;
/** As in `desc-preproc`, where the value says enough alone. */
const KEY = /^[a-z]+-(?=[a-z]{4})/i;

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

  constructor(
    private readonly widths: number[],
    private readonly gap: number,
    private readonly room: number,
  ) {
    this.kept = widths.map(() => false);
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
    const width = this.widths.reduce(
      (sum, own, at) => sum + (kept[at] ? own : kept[at - 1] === false ? 0 : this.gap),
      0,
    );
    if (width <= this.room) this.kept = kept;
    return width <= this.room;
  }

  of(letters: string[]): string {
    return letters
      .map((letter, at) => (this.kept[at] ? letter : this.kept[at - 1] === false ? '' : GAP))
      .join('');
  }
}

/** A word without its key, unless another key has the same value, as `from-scanner` and `to-scanner` do. */
function coreOf({ text, span: [from, to] }: Word, allWords: Set<string>): Word {
  const key = KEY.exec(text)?.[0].length ?? 0;
  const isShared =
    key > 0 && [...allWords].some((other) => other !== text && other.endsWith(text.slice(key)));
  return { text, span: [isShared ? from : from + key, to] };
}

const lengthOf = ({ span: [from, to] }: Word): number => to - from;

/** Shows for each of the others a word that it lacks, first those that tell most apart for their length. Returns the others that are left. */
function tellApart(shown: Shown, words: Word[], others: Other[]): Other[] {
  let [unused, alike] = [words, others];
  while (unused.length > 0) {
    const worths = unused.map(
      (word) => alike.filter((other) => !other.words.has(word.text)).length / lengthOf(word),
    );
    const most = Math.max(...worths);
    const best = unused[worths.lastIndexOf(most)];
    if (!best || most === 0) break;
    unused = unused.filter((word) => word !== best);
    if (shown.add(best.span)) alike = alike.filter((other) => other.words.has(best.text));
  }
  return alike;
}

function firstDifference(letters: string[], other: string): number {
  const theirs = [...other];
  const at = letters.findIndex((letter, index) => letter !== theirs[index]);
  return at < 0 ? letters.length - 1 : at;
}

/** Fills what room is left from the ends. The end gets more, since names differ there more often. */
function growEnds(shown: Shown, length: number, fromStart: boolean): void {
  let [head, tail] = [0, length - 1];
  for (;;) {
    while (shown.has(head)) head++;
    while (shown.has(tail)) tail--;
    const at = fromStart && head * 1.5 < length - 1 - tail ? head : tail;
    if (head > tail || !shown.add([at, at + 1])) return;
  }
}

/**
 * A name that fits `room`, with an ellipsis for each part that is left out. What all its `neighbours` share goes first,
 * and what tells it from them goes last.
 */
export function shorten(
  name: string,
  neighbours: readonly string[],
  room: number,
  widthOf: (letter: string) => number,
): string {
  const letters = [...name];
  const shown = new Shown(letters.map(widthOf), widthOf(GAP), room);
  if (shown.add([0, letters.length])) return name;
  const words = wordsOf(name);
  const others = neighbours
    .filter((other) => other !== name)
    .map((other) => ({ name: other, words: new Set(other.match(WORD)) }));
  const allWords = new Set(others.flatMap((other) => [...other.words]));
  const varying = words.filter(({ text }) => others.some((other) => !other.words.has(text))).reverse();
  const cores = varying.map((word) => coreOf(word, allWords));
  const short = cores.filter((core) => lengthOf(core) <= LONGEST_WORD);

  const alike = tellApart(shown, short.toReversed(), others);
  const differences = new Set(alike.map((other) => firstDifference(letters, other.name)));
  for (const around of [0, AROUND]) for (const at of differences) shown.add([at - around, at + around + 1]);
  const ending = words.slice(words.at(-1)?.text.startsWith('.') ? -2 : -1).reverse();
  const start = words.slice(0, 1);
  const isStartShared = !start.some((word) => varying.includes(word));
  for (const word of [...ending, ...short, ...(isStartShared ? [] : start), ...cores]) shown.add(word.span);
  const isWhole = varying.filter((word) => !shown.add(word.span)).length === 0;
  if (isWhole) for (const word of start) shown.add(word.span);
  // Rows read best when they all begin alike, so a start that they share is not shown in odd pieces.
  growEnds(shown, letters.length, isWhole || !isStartShared);
  return shown.of(letters);
}
