import type { Looked } from '@shared/contract/source';
import { formatAge, shortId } from '@shared/format';
import { baseName, joinPath } from '@shared/paths';
import { ArrowLeft, type LucideIcon, RefreshCw, Telescope } from 'lucide-react';
import { type ReactNode, useId, useState } from 'react';
import { call } from '../../engine/client';
import { customQuery } from '../../engine/query-cache';
import { type Query, useAnswer } from '../../engine/use-query';
import { services } from '../../shell/feature';
import { Button, Segmented } from '../../ui/Button';
import { Dialog } from '../../ui/Dialog';
import { useCloseDialog } from '../../ui/dialogs';
import { Bar, Loading, Notice, ProblemNotice } from '../../ui/status';
import './source.css';

type Target = { source: string } | { dataset: string; path: string };

interface LookProps {
  name: string;
  target: Target;
  version?: string;
  /** The step that looking leads on to. `inner` is the path of the subdataset that is shown, if it is one further down. */
  next: { label: string; icon: LucideIcon; run(inner: string, version?: string): unknown };
}

/** With git's last line of progress. */
function useLooked(target: Target, inner: string, version?: string): [Query<Looked>, phase: string] {
  const [phase, onPhase] = useState('');
  const view = useId();
  const [method, params] =
    'source' in target
      ? (['source.look', { ...target, path: inner, version }] as const)
      : (['source.lookInto', { ...target, path: joinPath(target.path, inner) }] as const);
  const read = (abandon: AbortSignal): Promise<Looked> => call(method, params, { abandon, onPhase });
  return [useAnswer(customQuery(method, params, read, view)), phase];
}

function Fetching({ phase }: { phase: string }): ReactNode {
  const percent = /(\d+)%/.exec(phase)?.[1];
  return (
    <div className="look-fetching stack tight">
      <Loading label="Fetching its names, sizes and history. No content is downloaded." />
      {percent && <Bar value={Number(percent) / 100} />}
      <p className="muted small numeric clip">{phase}</p>
    </div>
  );
}

interface BodyProps {
  name: string;
  target: Target;
  inner: string;
  version?: string;
  /** The way back from a subdataset, or from another version. */
  back: ReactNode;
  onEnter(path: string): void;
  onVersion?(tag: string): void;
  onRetry(): void;
}

const TABS = { overview: 'Overview', files: 'Files' };

function Body({ name, target, inner, version, back, onEnter, onVersion, onRetry }: BodyProps): ReactNode {
  const [looked, phase] = useLooked(target, inner, version);
  const [tab, setTab] = useState<keyof typeof TABS>('overview');
  const [start, setStart] = useState('');
  if (!looked.data) {
    return (
      <div className="stack">
        {back && <div>{back}</div>}
        {looked.state === 'failed' ? (
          <>
            <ProblemNotice heading={`${name} cannot be looked into`} problem={looked.problem} />
            <div>
              <Button icon={RefreshCw} onClick={onRetry}>
                Try again
              </Button>
            </div>
          </>
        ) : (
          <Fetching phase={phase} />
        )}
      </div>
    );
  }
  const { repository: dataset, revision, time, outdated } = looked.data;
  const showPath = (path: string): void => {
    setStart(path);
    setTab('files');
  };
  return (
    <>
      <div className="row wrap">
        {back}
        <Segmented label="Show" value={tab} options={TABS} onChange={(next: typeof tab) => setTab(next)} />
        <span className="muted small grow">
          {version && !inner ? `Version ${version}` : `Commit ${shortId(revision)}`}, fetched{' '}
          {formatAge(time)}
        </span>
      </div>
      {outdated && (
        <Notice
          tone="warn"
          action={
            <Button small onClick={onRetry}>
              Try again
            </Button>
          }
        >
          <p className="breaks">
            This is how it was on {new Date(time).toLocaleString()}. {outdated.message}
          </p>
        </Notice>
      )}
      <div className="look-frame">
        {tab === 'overview' ? (
          <services.Overview
            {...{ dataset, revision, name }}
            onShowPath={showPath}
            onShowVersion={onVersion}
          />
        ) : (
          <services.VersionBrowser
            {...{ dataset, revision, start }}
            onPick={setStart}
            actionsFor={({ kind, path }) =>
              kind === 'subdataset' && (
                <Button icon={Telescope} onClick={() => onEnter(path)}>
                  Look inside
                </Button>
              )
            }
          />
        )}
      </div>
    </>
  );
}

/** A dataset that is not here, from Lading's cache. Closing it ends a fetch that is under way. */
export function LookDialog({ name, target, next, ...props }: LookProps): ReactNode {
  const close = useCloseDialog();
  const [steps, setSteps] = useState<string[]>([]);
  const [version, setVersion] = useState(props.version);
  const [attempt, setAttempt] = useState(0);
  const inner = joinPath(...steps);
  const goOn = (): void => {
    close();
    next.run(inner, version);
  };
  const back =
    steps.length > 0 ? (
      <Button small icon={ArrowLeft} onClick={() => setSteps(steps.slice(0, -1))}>
        {baseName(joinPath(name, ...steps.slice(0, -1)))}
      </Button>
    ) : (
      version !== props.version && (
        <Button small icon={ArrowLeft} onClick={() => setVersion(props.version)}>
          Back
        </Button>
      )
    );
  const footer = (
    <>
      <span className="muted small grow">
        {'source' in target ? 'Not cloned.' : 'Not installed.'} What you see is in Lading's cache.
      </span>
      <Button onClick={close}>Done</Button>
      <Button kind="primary" icon={next.icon} onClick={goOn}>
        {next.label}
      </Button>
    </>
  );
  return (
    <Dialog title={`Inside ${joinPath(name, inner)}`} size="full" footer={footer}>
      <Body
        key={`${attempt} ${version} ${inner}`}
        {...{ target, inner, version }}
        name={baseName(inner) || name}
        back={back}
        onEnter={(path) => setSteps([...steps, path])}
        // A subdataset is installed at the commit that is recorded, so no other version is offered.
        onVersion={'source' in target && !inner ? setVersion : undefined}
        onRetry={() => setAttempt(attempt + 1)}
      />
    </Dialog>
  );
}
