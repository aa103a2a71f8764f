import type { Params } from '@shared/contract';
import { plural } from '@shared/format';
import type { ReactNode } from 'react';
import { runJob } from '../../engine/jobs';
import { useQuery } from '../../engine/use-query';
import { FormDialog } from '../../ui/Dialog';
import { openDialog } from '../../ui/dialogs';
import { Checkbox, Disclosure, FieldRow, Select, TextField, useForm } from '../../ui/fields';
import { Loaded, Notice } from '../../ui/status';
import { ChooseSibling, type Targets } from './ChooseSibling';
import { PushPlan } from './PushPlan';

type Push = Required<Params<'sibling.push'>>;
type Request = Pick<Params<'sibling.push'>, 'dataset' | 'paths'> & { to?: string };

const DATA: Record<Push['data'], string> = {
  auto: 'What the sibling wants',
  all: 'All that is here',
  'every-version': 'Every version that is here',
  none: 'None, only history',
};
const MISSING: Record<Push['missing'], string> = {
  fail: 'Report it',
  skip: 'Skip it',
  inherit: 'Create it like its parent’s',
};

function wholeNumber(text: string, least: number, most: number): number | undefined {
  return /^\d+$/.test(text) ? Math.min(most, Math.max(least, Number(text))) : undefined;
}

function PushForm({ request, targets }: { request: Request; targets: Targets }): ReactNode {
  const { values, field } = useForm({
    to: request.to ?? targets.first,
    data: 'auto' as Push['data'],
    missing: 'fail' as Push['missing'],
    recursive: true,
    allRefs: false,
    verify: false,
    force: false,
    since: '',
    depth: '',
    jobs: '',
  });
  const { allRefs, since, depth, jobs, ...plain } = values;
  const params: Params<'sibling.push'> = {
    ...request,
    ...plain,
    refs: allRefs ? 'all' : 'current',
    since: since.trim() || undefined,
    depth: wholeNumber(depth, 0, 1000),
    jobs: wholeNumber(jobs, 1, 64),
  };
  const plan = useQuery('sibling.pushPlan', params);
  return (
    <FormDialog
      title={request.paths ? `Push ${plural(request.paths.length, 'item')}` : 'Push'}
      submit="Push"
      danger={values.force}
      canSubmit={plan.state === 'ready'}
      onSubmit={() => void runJob('sibling.push', params)}
    >
      <FieldRow>
        <Select label="Sibling" options={targets.options} {...field('to')} />
        <Select label="Content" options={DATA} {...field('data')} />
      </FieldRow>
      <Checkbox label="Include subdatasets" {...field('recursive')} />
      <Loaded query={plan}>
        {(data) => <PushPlan plan={data} to={values.to} standing={targets.standings[values.to]} />}
      </Loaded>
      <Disclosure label="More options">
        <FieldRow>
          <TextField label="Only changes since" placeholder="Tag, commit or ^" mono {...field('since')} />
          <Select label="A subdataset that lacks it" options={MISSING} {...field('missing')} />
        </FieldRow>
        <FieldRow>
          <TextField label="Levels of subdatasets" type="number" placeholder="All" {...field('depth')} />
          <TextField label="Transfers at once" type="number" placeholder="4" {...field('jobs')} />
        </FieldRow>
        <Checkbox label="Send every branch and tag" {...field('allRefs')} />
        <Checkbox label="Check each file there, whatever is recorded" {...field('verify')} />
        <Checkbox label="Force: replace history that has diverged" {...field('force')} />
        {values.force && (
          <Notice tone="warn">
            Commits that only {values.to} has are removed from its branches. This clone keeps a copy of them.
          </Notice>
        )}
      </Disclosure>
    </FormDialog>
  );
}

export function openPush(request: Request): Promise<void> {
  return openDialog(
    <ChooseSibling dataset={request.dataset} title="Push">
      {(targets) => <PushForm request={request} targets={targets} />}
    </ChooseSibling>,
  );
}
