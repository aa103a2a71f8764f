/** Quotes one word for a POSIX shell, exactly as Python's `shlex.quote` and so DataLad do. */
export function quote(word: string): string {
  return /^[\w@%+=:,./-]+$/.test(word) ? word : `'${word.replaceAll("'", `'"'"'`)}'`;
}

type Word = string | false | undefined | Word[];

function flatten(word: Word): string[] {
  return Array.isArray(word) ? word.flatMap(flatten) : typeof word === 'string' ? [word] : [];
}

/** A command line to copy. `false` and `undefined` are left out, so `flag && '-r'` reads well. */
export function commandLine(...words: Word[]): string {
  return flatten(words).map(quote).join(' ');
}

/** A DataLad command that acts on `dataset` and reads its paths relative to it. */
export function dataladCommand(dataset: string, words: Word[], paths: string[] = []): string {
  return commandLine('datalad', '-C', dataset, words, paths.length > 0 && ['--', paths.map((p) => p || '.')]);
}
