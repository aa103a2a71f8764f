import { gitFields, readGit } from './git';
import { RAW_DIFF, rawChange, type TreeChange } from './raw-diff';
import type { Repository } from './repository';
import { type Revisions, revisionArguments } from './revisions';

interface CommitFields {
  parents: string[];
  author: string;
  email: string;
  /** Milliseconds since the epoch. */
  authored: number;
  committed: number;
  /** The full names of the refs that point at it. */
  refs: string[];
  subject: string;
  body: string;
  message: string;
  /** In a range `a...b`, whether only `a` reaches it. */
  left: boolean;
}
type Field = keyof CommitFields;

/** A commit with the fields that were asked for. `changes` is empty unless they were asked for too. */
export type LogEntry<Asked extends Field = never> = Pick<CommitFields, Asked> & {
  id: string;
  changes: TreeChange[];
};

const milliseconds = (seconds: string): number => Number(seconds) * 1000;

const FORMATS: { [Name in Field]: [placeholder: string, parse: (text: string) => CommitFields[Name]] } = {
  parents: ['%P', (text) => text.split(' ').filter(Boolean)],
  author: ['%an', String],
  email: ['%ae', String],
  authored: ['%at', milliseconds],
  committed: ['%ct', milliseconds],
  refs: ['%D', (text) => text.match(/refs\/\S+?(?=, |$)/g) ?? []],
  subject: ['%s', String],
  body: ['%b', String],
  message: ['%B', String],
  left: ['%m', (mark) => mark === '<'],
};

export interface LogOptions<Asked extends Field> extends Revisions {
  fields: Asked[];
  /** Lists what each commit changed. A merge is compared with its first parent, or is listed once for each. */
  changes?: 'first-parent' | 'each-parent';
  /** Only commits that changed something at or under this path. */
  path?: string;
  /** `path` is a file, which is followed through renames. Its change is listed. */
  follow?: boolean;
}

/** Takes the output of `git log -z` or `git diff-tree -z --stdin` field by field. A commit is visited once it is whole. */
export function logParser<Asked extends Field>(
  fields: Asked[],
  visit: (commit: LogEntry<Asked>) => void,
): { take(field: string): void; end(): void } {
  let commit: LogEntry<Asked> | undefined;
  let filled = fields.length;
  let header = '';
  let pathsLeft = 0;
  const end = (): void => {
    if (commit) visit(commit);
  };
  const take = (text: string): void => {
    const name = fields[filled];
    if (commit && name) {
      Object.assign(commit, { [name]: FORMATS[name][1](text) });
      filled++;
    } else if (pathsLeft > 0) {
      if (--pathsLeft === 0) commit?.changes.push(rawChange(header, text));
    } else if (/^\n?:/.test(text)) {
      header = text.trimStart();
      // A rename or a copy names its source first.
      pathsLeft = / [RC]\d*$/.test(header) ? 2 : 1;
    } else {
      end();
      commit = { id: text.trim(), changes: [] as TreeChange[] } as LogEntry<Asked>;
      filled = 0;
    }
  };
  return { take, end };
}

/** Whatever a dataset's settings could add to the log, or run for it, is turned off. */
function logCommand<Asked extends Field>(
  options: LogOptions<Asked>,
): { args: string[]; input?: string } | null {
  const { fields, changes, path, follow } = options;
  const walk = revisionArguments(options);
  if (!walk) return null;
  const args = [
    ...['log', '-z', '--no-notes', '--no-ext-diff', '--no-textconv', '--encoding=UTF-8', '--root'],
    `--format=${['%H', ...fields.map((name) => FORMATS[name][0])].join('%x00')}`,
    fields.some((name) => name === 'refs') ? '--decorate=full' : '--no-decorate',
    ...(fields.some((name) => name === 'left') ? ['--left-right'] : []),
    ...(changes ? [...RAW_DIFF, `--diff-merges=${changes === 'each-parent' ? 'separate' : changes}`] : []),
    ...(follow ? ['--follow', '--raw', '--no-abbrev'] : ['--no-follow']),
  ];
  return { args: [...args, ...walk.args, '--', ...(path ? [path] : [])], input: walk.input };
}

export async function logCommits<Asked extends Field = never>(
  repository: Repository,
  options: LogOptions<Asked>,
): Promise<LogEntry<Asked>[]> {
  const command = logCommand(options);
  const commits: LogEntry<Asked>[] = [];
  const parser = logParser(options.fields, (commit) => commits.push(commit));
  for (const field of command ? await gitFields(repository, command.args, { input: command.input }) : [])
    parser.take(field);
  parser.end();
  return commits;
}

/** As `logCommits`, for a log that is too long to keep. */
export async function eachCommit<Asked extends Field = never>(
  repository: Repository,
  options: LogOptions<Asked>,
  visit: (commit: LogEntry<Asked>) => void,
): Promise<void> {
  const command = logCommand(options);
  if (!command) return;
  const parser = logParser(options.fields, visit);
  await readGit(repository, command.args, { input: command.input, separator: '\0', onLine: parser.take });
  parser.end();
}
