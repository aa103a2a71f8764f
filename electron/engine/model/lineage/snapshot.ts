import { joinPath } from '@shared/paths';
import { GITLINK } from '../../git/objects';

/** What git holds at a path. */
export interface Held {
  mode: string;
  id: string;
}

export interface Change {
  path: string;
  before: Held | null;
  after: Held | null;
}

/** One level of a pattern. */
export interface Segment {
  text: string;
  /** Missing for a plain name, and for `**`. */
  wildcard?: (name: string) => boolean;
}

export interface Matches {
  files: { path: string; id: string }[];
  /** Subdatasets that the pattern enters, with what is left of it. */
  entered: { path: string; commit: string; rest: Segment[] }[];
}

/** A file and a folder can share a name while a commit that turns one into the other is applied. */
class Entry {
  held: Held | null = null;
  children?: Map<string, Entry>;
  answers?: Map<string, Matches>;
}

const isPlain = ({ text, wildcard }: Segment): boolean => !wildcard && text !== '**';

function collect(entry: Entry, path: string, pattern: Segment[], found: Matches): void {
  const [first, ...rest] = pattern;
  if (entry.held?.mode === GITLINK) found.entered.push({ path, commit: entry.held.id, rest: pattern });
  else if (entry.held && !first) found.files.push({ path, id: entry.held.id });
  if (!entry.children) return;
  // A name that exists is taken literally, as DataLad does with a pattern that matches nothing.
  const named = first && entry.children.get(first.text);
  if (first && named && (isPlain(first) || first.text.includes('['))) {
    collect(named, joinPath(path, first.text), rest, found);
  } else if (!first || !isPlain(first)) {
    const deep = first?.text === '**' && rest.length > 0;
    if (deep) collect(entry, path, rest, found);
    for (const [name, child] of entry.children) {
      const fits = !first || (first.wildcard ? first.wildcard(name) : !name.startsWith('.'));
      if (fits) collect(child, joinPath(path, name), deep ? pattern : rest, found);
    }
  }
}

/** A tree of files that can be changed and matched quickly. */
export class Snapshot {
  private readonly root = new Entry();

  set(path: string, held: Held | null): void {
    let entry = this.root;
    for (const name of path.split('/')) {
      entry.answers = undefined;
      entry.children ??= new Map();
      const child = entry.children.get(name) ?? new Entry();
      entry.children.set(name, child);
      entry = child;
    }
    entry.answers = undefined;
    entry.held = held;
  }

  get(path: string): Held | null {
    let entry: Entry | undefined = this.root;
    for (const name of path.split('/')) entry = entry?.children?.get(name);
    return entry?.held ?? null;
  }

  /** A folder stands for all that is in it. While nothing under the pattern changes, the answer is the same object. */
  match(pattern: Segment[]): Matches {
    let entry = this.root;
    let fixed = 0;
    for (const segment of pattern) {
      const child = isPlain(segment) && entry.held?.mode !== GITLINK && entry.children?.get(segment.text);
      if (!child) break;
      entry = child;
      fixed++;
    }
    const texts = pattern.map(({ text }) => text);
    const question = pattern.map(({ text, wildcard }) => (wildcard ? '\0' : '') + text).join('/');
    entry.answers ??= new Map();
    const known = entry.answers.get(question);
    if (known) return known;
    const found: Matches = { files: [], entered: [] };
    collect(entry, texts.slice(0, fixed).join('/'), pattern.slice(fixed), found);
    entry.answers.set(question, found);
    return found;
  }
}
