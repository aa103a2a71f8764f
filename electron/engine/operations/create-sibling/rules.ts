import type { Rules } from '@shared/contract/sibling';
import { LadingError } from '@shared/errors';
import { ensureAnnex } from '../../annex/init';
import { addToGroup, faultInExpression, removeFromGroup, setExpression } from '../../annex/preferred-content';
import { isValidRef } from '../../git/check-ref-format';
import { setConfig } from '../../git/config';
import { remoteSettings, trackingPrefix } from '../../git/remote-settings';
import type { Dataset } from '../../model/dataset';
import { type Clone, readClone } from '../../model/siblings/clone';
import { noSuchSibling } from '../../model/siblings/configured';
import { readRules } from '../../model/siblings/rules';
import { discoverAnnex } from '../enable-sibling/discover-annex';

const refuse = (message: string): LadingError => new LadingError('bad-params', message);

export async function checkName(name: string): Promise<void> {
  if (name === 'here' || name === 'web')
    throw refuse(`git-annex keeps the name "${name}" for itself. Choose another.`);
  if (/^-|\//.test(name) || !(await isValidRef(`${trackingPrefix(name)}x`)))
    throw refuse(`"${name}" cannot name a sibling. Use letters, digits, dots and dashes, with no spaces.`);
}

/** Refuses bad rules before anything has changed. */
export async function checkRules({ dataset, siblings }: Clone, name: string, rules: Rules): Promise<void> {
  for (const other of rules.dependsOn ?? []) {
    if (other === name) throw refuse('A sibling cannot depend on itself.');
    if (!siblings.has(other)) throw noSuchSibling(siblings, other);
  }
  for (const refspec of rules.defaultRefs ?? []) {
    for (const ref of refspec.replace(/^\+/, '').split(':')) {
      if (!(await isValidRef(ref, { pattern: true })))
        throw refuse(`"${refspec}" does not name branches or tags. An example is refs/tags/*.`);
    }
  }
  if (rules.groupWanted && rules.groups?.length !== 1)
    throw refuse("A group's rule needs exactly one group.");
  for (const expression of [rules.wanted, rules.required, rules.groupWanted]) {
    if (!expression || !(await ensureAnnex(dataset))) continue;
    const fault = await faultInExpression(dataset, expression);
    if (fault !== null)
      throw new LadingError(
        'bad-rule',
        `git-annex cannot read the rule "${expression}". An example is: include=*.nii.gz and smallerthan=1gb`,
        { detail: fault },
      );
  }
}

/** The steps that take git-annex's rules from `now` to `rules`. */
function annexChanges(
  dataset: Dataset,
  name: string,
  now: Required<Rules>,
  rules: Rules,
): (() => Promise<void>)[] {
  const groups = rules.groups ?? now.groups;
  const changes = [
    ...now.groups
      .filter((group) => !groups.includes(group))
      .map((group) => () => removeFromGroup(dataset, name, group)),
    ...groups
      .filter((group) => !now.groups.includes(group))
      .map((group) => () => addToGroup(dataset, name, group)),
  ];
  for (const [command, subject, rule] of [
    ['groupwanted', groups[0], 'groupWanted'],
    ['wanted', name, 'wanted'],
    ['required', name, 'required'],
  ] as const) {
    const expression = rules[rule];
    if (subject && expression !== undefined && expression !== now[rule])
      changes.push(() => setExpression(dataset, command, subject, expression));
  }
  return changes;
}

/** Sets the rules that are given. A subdataset depends only on those siblings that it has. */
export async function applyRules(dataset: Dataset, name: string, rules: Rules): Promise<void> {
  const { wanted, required, groups, groupWanted, dependsOn, defaultRefs } = rules;
  if ([wanted, required, groups, groupWanted, dependsOn, defaultRefs].every((rule) => rule === undefined))
    return;
  const clone = await readClone(dataset);
  const sibling = clone.siblings.get(name);
  if (!sibling) throw noSuchSibling(clone.siblings, name);
  await setConfig(
    dataset,
    remoteSettings(name, {
      ...(dependsOn && { 'datalad-publish-depends': dependsOn.filter((other) => clone.siblings.has(other)) }),
      ...(defaultRefs && { push: defaultRefs }),
    }),
  );
  const changes = annexChanges(dataset, name, (await readRules(dataset))(sibling), rules);
  if (changes.length === 0 || !(await ensureAnnex(dataset))) return;
  if (!sibling.uuid && (sibling.annexIgnore || !(await discoverAnnex(clone, sibling)).uuid))
    throw new LadingError(
      'no-annex',
      `${name} holds no content, so it takes no wanted rule or group. Its other settings were made.`,
    );
  for (const change of changes) await change();
}
