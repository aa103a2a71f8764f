import { plural } from '@shared/format';
import type { ReactNode } from 'react';
import { runJob } from '../../engine/jobs';
import { useQuery } from '../../engine/use-query';
import { FormDialog } from '../../ui/Dialog';
import { Checkbox, Choices, useForm } from '../../ui/fields';
import { Loaded } from '../../ui/status';

export function CheckDialog({ dataset }: { dataset: string }): ReactNode {
  const { values, field } = useForm({ depth: 'full' as 'full' | 'fast', recursive: true });
  return (
    <FormDialog
      title="Check integrity"
      submit="Check"
      onSubmit={() =>
        void runJob('housekeeping.check', {
          dataset,
          recursive: values.recursive,
          fast: values.depth === 'fast',
        })
      }
    >
      <p>
        Checks the git history, the links of annexed files and the content that is here. Damaged content is
        set aside, not deleted, and Activity offers to get it again.
      </p>
      <Choices
        label="How closely"
        options={{
          full: ['Checksums', 'Reads every byte.'],
          fast: ['Sizes only', 'Quick, but misses damage inside a file.'],
        }}
        {...field('depth')}
      />
      <Checkbox label="Include subdatasets" {...field('recursive')} />
    </FormDialog>
  );
}

export function SquashDialog({ dataset }: { dataset: string }): ReactNode {
  const history = useQuery('housekeeping.history', { dataset });
  const { values, field, set } = useForm({ dropDead: false, siblings: [] as string[] });
  return (
    <FormDialog
      title="Squash the git-annex history"
      submit="Squash"
      danger
      canSubmit={!!history.data?.commits}
      onSubmit={() => void runJob('housekeeping.squash', { dataset, ...values })}
    >
      <Loaded query={history}>
        {({ commits, dead, siblings }) => (
          <>
            <p>
              The git-annex branch records where content is, and has {plural(commits, 'commit')}. A shorter
              one makes new clones smaller and quicker.
            </p>
            <ul className="consequences">
              <li>Your files, their history, their metadata and their present locations stay.</li>
              <li>The record of where content used to be is lost. This cannot be undone.</li>
              <li>Every other clone forgets it too when it next merges this branch.</li>
              <li>A sibling may refuse an ordinary push of the branch until its own is replaced.</li>
            </ul>
            {siblings.map((name) => (
              <Checkbox
                key={name}
                label={`Replace the branch on ${name}`}
                hint="A forced push, after merging what it knows."
                value={values.siblings.includes(name)}
                onChange={(on) =>
                  set({
                    siblings: on
                      ? [...values.siblings, name]
                      : values.siblings.filter((other) => other !== name),
                  })
                }
              />
            ))}
            {dead > 0 && (
              <Checkbox
                label={`Forget ${plural(dead, 'repository', 'repositories')} marked as dead`}
                {...field('dropDead')}
              />
            )}
          </>
        )}
      </Loaded>
    </FormDialog>
  );
}
