/** Which commits `git log` or `git rev-list` visits. */
export interface Revisions {
  /** Commits, refs or ranges. With none, nothing is visited. */
  tips: Iterable<string>;
  /** What these reach is left out. */
  except?: Iterable<string>;
  /** What any branch, tag or sibling's branch reaches is left out. */
  exceptNamed?: boolean;
  /** Passes over ids that this clone lacks. */
  ignoreMissing?: boolean;
  /** The tips alone, without their ancestors. */
  noWalk?: boolean;
  firstParent?: boolean;
  /** Only merges, or none. */
  merges?: boolean;
  /** Only commits whose message holds this text. */
  containing?: string;
  ignoreCase?: boolean;
  /** Leaves out commits with a line that fits this basic regular expression. Not together with `containing`. */
  notMatching?: string;
  order?: 'date' | 'topo';
  reverse?: boolean;
  limit?: number;
}

/** More would not fit on a Windows command line. */
const MOST_ARGUMENTS = 100;

/** The last arguments before `--`, and the input that goes with them. `null` if there are no tips. */
export function revisionArguments(revisions: Revisions): { args: string[]; input?: string } | null {
  const { merges, containing, notMatching, order, limit } = revisions;
  const tips = [...revisions.tips];
  if (tips.length === 0) return null;
  const names = [...tips, ...[...(revisions.except ?? [])].map((name) => `^${name}`)];
  const args = [
    ...(revisions.ignoreMissing ? ['--ignore-missing'] : []),
    ...(revisions.firstParent ? ['--first-parent'] : []),
    ...(merges === undefined ? [] : [merges ? '--merges' : '--no-merges']),
    ...(containing ? ['--fixed-strings', `--grep=${containing}`] : []),
    ...(revisions.ignoreCase ? ['--regexp-ignore-case'] : []),
    ...(notMatching ? ['--basic-regexp', '--invert-grep', `--grep=${notMatching}`] : []),
    ...(order ? [`--${order}-order`] : []),
    ...(revisions.reverse ? ['--reverse'] : []),
    ...(limit === undefined ? [] : [`--max-count=${limit}`]),
    ...(revisions.noWalk ? ['--no-walk'] : []),
    ...(revisions.exceptNamed ? ['--not', '--branches', '--tags', '--remotes', '--not'] : []),
  ];
  return names.length <= MOST_ARGUMENTS
    ? { args: [...args, '--end-of-options', ...names] }
    : { args: [...args, '--stdin'], input: `${names.join('\n')}\n` };
}
