import type { Rules, Sibling } from '@shared/contract/sibling';
import type { ReactNode } from 'react';
import { Checkbox, type FieldProps, FieldRow, TextField } from '../../ui/fields';

/** Rules as they are typed. */
export interface RuleDraft {
  wanted: string;
  required: string;
  groups: string;
  groupWanted: string;
  defaultRefs: string;
  dependsOn: string[];
}

export function draftOf(sibling?: Sibling): RuleDraft {
  return {
    wanted: sibling?.wanted ?? '',
    required: sibling?.required ?? '',
    groups: sibling?.groups.join(' ') ?? '',
    groupWanted: '',
    defaultRefs: sibling?.defaultRefs.join(' ') ?? '',
    dependsOn: sibling?.dependsOn ?? [],
  };
}

const words = (text: string): string[] => text.split(/[\s,]+/).filter(Boolean);

/** Only what the user changed, so that subdatasets keep the rest of their own rules. */
export function changedRules(draft: RuleDraft, before = draftOf()): Rules {
  const changed = (name: keyof RuleDraft): boolean => String(draft[name]) !== String(before[name]);
  return {
    ...(changed('wanted') && { wanted: draft.wanted.trim() }),
    ...(changed('required') && { required: draft.required.trim() }),
    ...((changed('groups') || changed('groupWanted')) && { groups: words(draft.groups) }),
    ...(changed('groupWanted') && { groupWanted: draft.groupWanted.trim() }),
    ...(changed('defaultRefs') && { defaultRefs: words(draft.defaultRefs) }),
    ...(changed('dependsOn') && { dependsOn: draft.dependsOn }),
  };
}

interface RuleFieldsProps extends Pick<FieldProps<RuleDraft>, 'value' | 'onChange'> {
  /** The siblings that it could depend on. */
  others: string[];
  holdsHistory?: boolean;
}

export function RuleFields({ value, onChange, others, holdsHistory = true }: RuleFieldsProps): ReactNode {
  const field = (
    name: Exclude<keyof RuleDraft, 'dependsOn'>,
  ): Pick<FieldProps<string>, 'value' | 'onChange'> => ({
    value: value[name],
    onChange: (text) => onChange({ ...value, [name]: text }),
  });
  const depend = (name: string, wanted: boolean): void =>
    onChange({
      ...value,
      dependsOn: wanted ? [...value.dependsOn, name] : value.dependsOn.filter((other) => other !== name),
    });
  return (
    <>
      <TextField
        label="Wanted content"
        mono
        placeholder="Everything"
        hint="What a push sends there, such as include=*.nii.gz, or standard to follow its group."
        {...field('wanted')}
      />
      <FieldRow>
        <TextField label="Required content" mono placeholder="None" {...field('required')} />
        <TextField label="Groups" placeholder="backup, archive…" {...field('groups')} />
      </FieldRow>
      {/\bgroupwanted\b/.test(value.wanted) && (
        <TextField label="What its group wants" mono placeholder="As it is now" {...field('groupWanted')} />
      )}
      {holdsHistory && (
        <TextField
          label="Always push these refs too"
          mono
          placeholder="refs/tags/*"
          {...field('defaultRefs')}
        />
      )}
      {others.length > 0 && (
        <fieldset className="field">
          <legend>First push to</legend>
          {others.map((name) => (
            <Checkbox
              key={name}
              label={name}
              value={value.dependsOn.includes(name)}
              onChange={(wanted) => depend(name, wanted)}
            />
          ))}
        </fieldset>
      )}
    </>
  );
}
