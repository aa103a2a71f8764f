import type { Repository } from '../git/repository';
import { annex } from './annex';

/** `subject` is a remote, or a group for `groupwanted`. An empty expression removes the rule. */
export async function setExpression(
  repository: Repository,
  rule: 'wanted' | 'required' | 'groupwanted',
  subject: string,
  expression: string,
): Promise<void> {
  await annex(repository, [rule, '--', subject, expression]);
}

export async function addToGroup(repository: Repository, remote: string, group: string): Promise<void> {
  await annex(repository, ['group', '--', remote, group]);
}

export async function removeFromGroup(repository: Repository, remote: string, group: string): Promise<void> {
  await annex(repository, ['ungroup', '--', remote, group]);
}

/** Why git-annex cannot read an expression; `null` if it can. */
export async function faultInExpression(repository: Repository, expression: string): Promise<string | null> {
  const { failure, stderr } = await annex(
    repository,
    ['matchexpression', '--file=x', '--size=1', '--', expression],
    {
      expected: { unreadable: { code: 42 }, 'no-match': { code: 1 } },
    },
  );
  return failure === 'unreadable' ? stderr : null;
}

/** The keys in a commit that the rule of the repository with this uuid asks for. */
export async function keysWantedBy(
  repository: Repository,
  uuid: string,
  commit: string,
): Promise<Set<string>> {
  const keys = new Set<string>();
  await annex(repository, ['find', `--branch=${commit}`, `--want-get-by=${uuid}`, '--json'], {
    onLine: (line) => line.startsWith('{') && keys.add((JSON.parse(line) as { key: string }).key),
  });
  return keys;
}
