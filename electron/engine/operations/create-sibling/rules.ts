import type { Rules } from '@shared/contract/sibling';
import { LadingError } from '@shared/errors';
import { annex, ensureAnnex } from '../../annex/annex';
import { readBranchFiles } from '../../annex/branch';
import { parseTimedLog, parseUuidLog } from '../../annex/logs';
import { setConfig } from '../../git/config';
import { gitSays } from '../../git/git';
import type { Dataset } from '../../model/dataset';
import { type Clone, readClone } from '../../model/siblings/clone';
import { noSuchSibling, type Remote } from '../../model/siblings/configured';
import { discoverAnnex } from '../enable-sibling/discover-annex';

const BAD_EXPRESSION = 42;

const refuse = (message: string): LadingError => new LadingError('bad-params', message);

export async function checkName(dataset: Dataset, name: string): Promise<void> {
  if (name === 'here' || name === 'web')
    throw refuse(`git-annex keeps the name "${name}" for itself. Choose another.`);
  if (/^-|\//.test(name) || !(await gitSays(dataset, ['check-ref-format', `refs/remotes/${name}/x`])))
    throw refuse(`"${name}" cannot name a sibling. Use letters, digits, dots and dashes, with no spaces.`);
}

/** Refuses bad rules before anything has changed. */
export async function checkRules({ dataset, remotes }: Clone, name: string, rules: Rules): Promise<void> {
  for (const other of rules.dependsOn ?? []) {
    if (other === name) throw refuse('A sibling cannot depend on itself.');
    if (!remotes.has(other)) throw noSuchSibling({ remotes }, other);
  }
  for (const refspec of rules.defaultRefs ?? []) {
    for (const ref of refspec.replace(/^\+/, '').split(':')) {
      if (
        ref.startsWith('-') ||
        !(await gitSays(dataset, ['check-ref-format', '--allow-onelevel', '--refspec-pattern', ref]))
      )
        throw refuse(`"${refspec}" does not name branches or tags. An example is refs/tags/*.`);
    }
  }
  if (rules.groupWanted && rules.groups?.length !== 1)
    throw refuse("A group's rule needs exactly one group.");
  for (const expression of [rules.wanted, rules.required, rules.groupWanted]) {
    if (!expression || !(await ensureAnnex(dataset))) continue;
    const { code, stderr } = await annex(
      dataset,
      ['matchexpression', '--file=x', '--size=1', '--', expression],
      { okCodes: 'any' },
    );
    if (code === BAD_EXPRESSION)
      throw new LadingError(
        'bad-rule',
        `git-annex cannot read the rule "${expression}". An example is: include=*.nii.gz and smallerthan=1gb`,
        { detail: stderr },
      );
  }
}

export async function readRules(
  dataset: Dataset,
  { uuid = '', dependsOn, defaultRefs }: Remote,
): Promise<Required<Rules>> {
  const logs = await readBranchFiles(dataset, [
    'preferred-content.log',
    'required-content.log',
    'group.log',
    'group-preferred-content.log',
  ]);
  const logged = (log: string): string => parseUuidLog(logs.get(log)).get(uuid)?.trim() ?? '';
  const groups = logged('group.log').split(' ').filter(Boolean);
  const groupRules = parseTimedLog(logs.get('group-preferred-content.log'));
  return {
    wanted: logged('preferred-content.log'),
    required: logged('required-content.log'),
    groups,
    groupWanted: (groups.length === 1 && groupRules.get(groups[0] ?? '')) || '',
    dependsOn,
    defaultRefs,
  };
}

function annexCommands(name: string, now: Required<Rules>, rules: Rules): string[][] {
  const groups = rules.groups ?? now.groups;
  const commands = [
    ...now.groups.filter((group) => !groups.includes(group)).map((group) => ['ungroup', name, group]),
    ...groups.filter((group) => !now.groups.includes(group)).map((group) => ['group', name, group]),
  ];
  for (const [command, subject, rule] of [
    ['groupwanted', groups[0], 'groupWanted'],
    ['wanted', name, 'wanted'],
    ['required', name, 'required'],
  ] as const) {
    const expression = rules[rule];
    if (subject && expression !== undefined && expression !== now[rule])
      commands.push([command, subject, expression]);
  }
  return commands;
}

/** Sets the rules that are given. A subdataset depends only on those siblings that it has. */
export async function applyRules(dataset: Dataset, name: string, rules: Rules): Promise<void> {
  const { wanted, required, groups, groupWanted, dependsOn, defaultRefs } = rules;
  if ([wanted, required, groups, groupWanted, dependsOn, defaultRefs].every((rule) => rule === undefined))
    return;
  const clone = await readClone(dataset);
  const remote = clone.remotes.get(name);
  if (!remote) throw noSuchSibling(clone, name);
  await setConfig(dataset, {
    ...(dependsOn && {
      [`remote.${name}.datalad-publish-depends`]: dependsOn.filter((other) => clone.remotes.has(other)),
    }),
    ...(defaultRefs && { [`remote.${name}.push`]: defaultRefs }),
  });
  const commands = annexCommands(name, await readRules(dataset, remote), rules);
  if (commands.length === 0 || !(await ensureAnnex(dataset))) return;
  if (!remote.uuid && (remote.annexIgnore || !(await discoverAnnex(clone, remote)).uuid))
    throw new LadingError(
      'no-annex',
      `${name} holds no content, so it takes no wanted rule or group. Its other settings were made.`,
    );
  for (const [command = '', ...args] of commands) await annex(dataset, [command, '--', ...args]);
}
