import type { Result } from '@shared/contract';
import type { Standing } from '@shared/contract/copies';
import type { PlannedPush } from '@shared/contract/sibling';
import { formatBytes, formatNumber, plural } from '@shared/format';
import type { ReactNode } from 'react';
import { Disclosure } from '../../ui/fields';
import { Facts, Figures } from '../../ui/layout';
import { Notice, ProblemNotice } from '../../ui/status';

const PROBLEMS_SHOWN = 3;
const DATASETS_SHOWN = 50;

function describe({ action, commits, content }: PlannedPush): string {
  if (action === 'skip') return 'Skipped: it has no such sibling';
  const parts = [
    action === 'create' && 'Sibling to be created',
    commits > 0 && plural(commits, 'commit'),
    content.files > 0 && `${plural(content.files, 'file')}, ${formatBytes(content.bytes)}`,
  ];
  return parts.filter(Boolean).join(' · ');
}

export function PushPlan({
  plan,
  to,
  standing,
}: {
  plan: Result<'sibling.pushPlan'>;
  to: string;
  standing?: Standing;
}): ReactNode {
  const isUnseen = standing?.state === 'gone' || standing?.state === 'unchecked';
  const { datasets, freeBytes } = plan;
  const total = (part: (planned: PlannedPush) => number): number =>
    datasets.reduce((sum, planned) => sum + part(planned), 0);
  const bytes = total(({ content }) => content.bytes);
  const [stranded, notHere] = [total((one) => one.stranded), total((one) => one.notHere)];
  const problems = datasets.flatMap(({ path, problem }) => (problem ? [{ path, problem }] : []));
  const busy = datasets.filter((planned) => describe(planned) !== '');
  return (
    <>
      <Figures
        figures={{
          Commits: formatNumber(total(({ commits }) => commits)),
          [datasets.some(({ atMost }) => atMost) ? 'Files, at most' : 'Files']: formatNumber(
            total(({ content }) => content.files),
          ),
          'To send': formatBytes(bytes),
          ...(freeBytes !== null && { 'Free there': formatBytes(freeBytes) }),
        }}
      />
      {isUnseen && (
        <Notice tone="warn">
          <p className="breaks">
            {to} {standing.state === 'gone' ? 'is gone' : 'could not be checked'}, so these figures may be
            wrong. {standing.reason}
          </p>
        </Notice>
      )}
      {!isUnseen && busy.length + problems.length + stranded + notHere === 0 && (
        <Notice>There is no new commit or file for {to}.</Notice>
      )}
      {freeBytes !== null && bytes > freeBytes && (
        <Notice tone="bad">
          This will not fit: {to} needs {formatBytes(bytes - freeBytes)} more room.
        </Notice>
      )}
      {problems.slice(0, PROBLEMS_SHOWN).map(({ path, problem }) => (
        <ProblemNotice key={path} problem={problem} heading={path || undefined} />
      ))}
      {problems.length > PROBLEMS_SHOWN && (
        <p className="muted">{plural(problems.length - PROBLEMS_SHOWN, 'more dataset')} cannot be pushed.</p>
      )}
      {stranded > 0 && (
        <Notice tone="warn">
          The content of {plural(stranded, 'file')} will not go: {to} is marked annex-ignore and has no
          storage sibling.
        </Notice>
      )}
      {notHere > 0 && (
        <Notice tone="warn">{plural(notHere, 'file')} cannot go, because the content is not here.</Notice>
      )}
      {datasets.length > 1 && busy.length > 0 && (
        <Disclosure label={`In ${plural(busy.length, 'dataset')}`}>
          <Facts
            facts={Object.fromEntries(
              busy.slice(0, DATASETS_SHOWN).map((one) => [one.path || 'This dataset', describe(one)]),
            )}
          />
          {busy.length > DATASETS_SHOWN && (
            <p className="muted">and {formatNumber(busy.length - DATASETS_SHOWN)} more</p>
          )}
        </Disclosure>
      )}
    </>
  );
}
