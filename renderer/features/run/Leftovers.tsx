import { plural } from '@shared/format';
import type { ReactNode } from 'react';
import { subjectOf } from '../../domain/Command';
import { runJob } from '../../engine/jobs';
import { useQuery } from '../../engine/use-query';
import { Button } from '../../ui/Button';
import { confirm } from '../../ui/Dialog';
import { IfFailed, Notice } from '../../ui/status';
import { Verbatim } from '../../ui/Verbatim';

const NAMES_SHOWN = 4;

/** Offers to keep or discard what a failed run left. It draws nothing if there is none. */
export function Leftovers({ dataset }: { dataset: string }): ReactNode {
  const query = useQuery('run.leftovers', { dataset });
  const left = query.data?.leftovers;
  if (!left)
    return <IfFailed query={query} heading="Lading cannot tell whether a run left unsaved changes" />;
  const { paths, message, exit } = left;
  const discard = async (): Promise<void> => {
    const agreed = await confirm({
      title: `Discard ${plural(paths.length, 'change')}?`,
      body: (
        <>
          <p>
            New files are removed, and the others go back to their saved state. Changes can bring them back.
          </p>
          <Verbatim label="paths" text={paths.join('\n')} />
        </>
      ),
      submit: 'Discard',
      danger: true,
    });
    if (agreed) await runJob('run.discard', { dataset });
  };
  const actions = (
    <div className="row">
      <Button
        small
        title={`Save them under the run's record, with exit code ${exit}`}
        onClick={() => runJob('run.keep', { dataset })}
      >
        Keep
      </Button>
      <Button small onClick={discard}>
        Discard…
      </Button>
    </div>
  );
  return (
    <Notice tone="warn" action={actions}>
      <strong className="breaks">
        “{subjectOf(message)}” left {plural(paths.length, 'unsaved change')}
      </strong>
      <code className="breaks">
        {paths.slice(0, NAMES_SHOWN).join(', ')}
        {paths.length > NAMES_SHOWN && ', …'}
      </code>
    </Notice>
  );
}
