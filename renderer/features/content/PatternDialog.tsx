import type { ContentPlan } from '@shared/contract/content';
import { LadingError } from '@shared/errors';
import { formatNumber, plural } from '@shared/format';
import { type ReactNode, useState } from 'react';
import { call } from '../../engine/client';
import { runJob } from '../../engine/jobs';
import { useQuery } from '../../engine/use-query';
import { useSettled, useSteady } from '../../engine/use-steady';
import { machinePath } from '../../shell/session';
import { Button } from '../../ui/Button';
import { FormDialog, showProblem } from '../../ui/Dialog';
import { TextField } from '../../ui/fields';
import { LongList } from '../../ui/LongList';
import { Loaded, Notice, Spinner } from '../../ui/status';
import { GetPlan } from './transfers';

/** One a line. "Copy path" and file managers give whole paths, so the dataset's own folder is taken off. */
function globsOf(text: string, dataset: string): string[] {
  const inside = machinePath(dataset, '.').slice(0, -1);
  const lines = text.split(/[\r\n]+/).map((line) => line.trim());
  return lines
    .filter(Boolean)
    .map((line) =>
      line.startsWith(inside) ? line.slice(inside.length).replaceAll(inside.slice(-1), '/') : line,
    );
}

function Matches({ plan }: { plan: ContentPlan }): ReactNode {
  const { total = 0, first = [], unmatched = [] } = plan.matches ?? {};
  return (
    <>
      <GetPlan plan={{ ...plan, notInstalled: 0 }} />
      {unmatched.length > 0 && plan.notInstalled === 0 && (
        <Notice tone="warn">
          <p className="breaks">
            Nothing matches {unmatched.slice(0, 3).join(', ')}
            {unmatched.length > 3 && ` and ${formatNumber(unmatched.length - 3)} more`}. Case matters.
          </p>
        </Notice>
      )}
      {total > 0 && (
        <div className="stack tight">
          <p className="muted small">
            {plural(total, 'match', 'matches')}
            {plan.present.files > 0 &&
              ` · ${plural(plan.present.files, 'file is', 'files are')} here already`}
          </p>
          <LongList label="Matches" items={first} rows={6} rowHeight={24}>
            {(path) => <span className="mono clip">{path || '.'}</span>}
          </LongList>
        </div>
      )}
    </>
  );
}

export function PatternDialog({ dataset }: { dataset: string }): ReactNode {
  const [text, setText] = useState('');
  const [installing, setInstalling] = useState(false);
  const settled = useSettled(text);
  const params = { dataset, globs: globsOf(settled, dataset), recursive: true };
  const current = useQuery('content.plan', params.globs.length > 0 ? params : null);
  const plan = useSteady(current);
  const ready = text === settled ? current.data : undefined;
  const install = async (): Promise<void> => {
    setInstalling(true);
    try {
      const [failure] = (await call('content.installMatching', params)).failures;
      if (failure) showProblem(`${failure.path} could not be installed`, LadingError.from(failure));
    } catch (error) {
      showProblem('The subdatasets could not be installed', error);
    }
    setInstalling(false);
  };
  return (
    <FormDialog
      title="Get by pattern"
      size="wide"
      submit={plan.data?.notInstalled ? 'Install and get' : 'Get'}
      canSubmit={
        !!ready &&
        ready.missing.files + ready.notInstalled > 0 &&
        ready.missing.bytes <= (ready.freeBytes ?? ready.missing.bytes)
      }
      onSubmit={() => void runJob('content.get', params)}
    >
      <TextField
        label="Patterns or paths, one a line"
        hint="* stands for any part of a name, ** for any folders, and {a,b} for either. Only subdatasets that can match are installed."
        placeholder="HCP1200/*/T1w/ribbon.nii.gz"
        rows={3}
        mono
        autoFocus
        value={text}
        onChange={setText}
      />
      {params.globs.length > 0 && (
        <Loaded query={plan}>
          {(data) => (
            <>
              {data.notInstalled > 0 && (
                <Notice
                  tone="accent"
                  action={
                    <Button small disabled={installing || !ready} onClick={install}>
                      {installing && <Spinner />}
                      Install and count
                    </Button>
                  }
                >
                  {plural(data.notInstalled, 'subdataset')} could hold matches, but what is inside is unknown
                  until installed. Installing fetches no content.
                </Notice>
              )}
              {(data.notInstalled === 0 || !!data.matches?.total) && <Matches plan={data} />}
            </>
          )}
        </Loaded>
      )}
    </FormDialog>
  );
}
