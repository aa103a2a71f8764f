/** Beyond this many, a pattern is left as it is. */
const MOST_SPELLINGS = 1000;

/** The first pair of braces that has alternatives and holds a slash: where it starts, and each comma up to its end. */
function spanningBraces(glob: string): number[] | undefined {
  const open: number[][] = [];
  let found: number[] | undefined;
  for (const { 0: mark, index } of glob.matchAll(/\\.|\[[^\]/]+\]|[{,}]/gs)) {
    if (mark === '{') open.push([index]);
    else if (mark === ',') open.at(-1)?.push(index);
    else if (mark === '}') {
      const cuts = open.pop() ?? [];
      const isSpanning = cuts.length > 1 && glob.slice(cuts[0], index).includes('/');
      if (isSpanning && (cuts[0] ?? 0) < (found?.[0] ?? glob.length)) found = [...cuts, index];
    }
  }
  return found;
}

/** `{a/x,b/x}/*` as two patterns, in which no braces span folders. Those within one name stay. */
export function spellOutFolders(glob: string): string[] {
  const done: string[] = [];
  const left = [glob];
  for (let next = left.pop(); next !== undefined; next = left.pop()) {
    const cuts = spanningBraces(next);
    if (!cuts) {
      done.push(next);
      continue;
    }
    const [before, after] = [next.slice(0, cuts[0]), next.slice((cuts.at(-1) ?? 0) + 1)];
    for (let at = 1; at < cuts.length; at++)
      left.push(before + next.slice((cuts[at - 1] ?? 0) + 1, cuts[at]) + after);
    if (done.length + left.length > MOST_SPELLINGS) return [glob];
  }
  return done;
}
