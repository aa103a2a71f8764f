import { shortId } from '@shared/format';
import { joinPath } from '@shared/paths';
import { titleOf } from '@shared/run-message';
import { ArchiveRestore, ArrowLeft, FolderClock, GitCompareArrows } from 'lucide-react';
import type { ReactNode } from 'react';
import { useQuery } from '../../engine/use-query';
import { machinePath, showView } from '../../shell/session';
import { Button } from '../../ui/Button';
import { ViewFrame } from '../../ui/layout';
import { Loading, ProblemNotice } from '../../ui/status';
import { formatDate, restore } from './dialogs';
import { RevisionPicker } from './RevisionPicker';
import { labelOf, leavePast, showComparison, showPast, useTravel } from './travel';
import { VersionBrowser } from './VersionBrowser';

function backToThePresent(): void {
  leavePast();
  showView('files');
}

interface RestoreProps {
  root: string;
  holder: string;
  commit: string;
  path: string;
  version: string;
}

/** The comparison names the file in the dataset that held it, from whose own commit it is restored. */
function RestoreButton({ root, holder, commit, path, version }: RestoreProps): ReactNode {
  const { data } = useQuery('history.diff', {
    dataset: machinePath(root, holder),
    since: commit,
    revision: commit,
    path,
  });
  const file = data && 'files' in data ? data.files.after : undefined;
  const putBack = (): unknown =>
    file?.revision &&
    restore(root, joinPath(holder, path), file.revision, file.path, `how it was in ${version}`);
  return (
    <Button small icon={ArchiveRestore} disabled={!file} onClick={putBack}>
      Restore…
    </Button>
  );
}

/** The files as they were at a revision, under a sign that says so. */
export function Past({ root, revision }: { root: string; revision: string }): ReactNode {
  const { holder, file } = useTravel();
  const dataset = machinePath(root, holder);
  const log = useQuery('history.log', { dataset, revision, limit: 1 });
  const commit = log.data?.commits[0];
  const version = labelOf(revision);
  const tools = (
    <RevisionPicker
      dataset={dataset}
      label="Version"
      value={revision}
      onChange={(next) => showPast(holder, next, file)}
    />
  );
  const actions = (
    <>
      <Button icon={ArrowLeft} onClick={leavePast}>
        Back to History
      </Button>
      <Button icon={GitCompareArrows} onClick={() => showComparison(holder, revision, 'HEAD')}>
        Compare with the last save
      </Button>
    </>
  );
  return (
    <ViewFrame title="History" layout="fill" tools={tools} actions={actions}>
      <div className="history-column">
        <div className="past-sign row wrap" role="status">
          <FolderClock aria-hidden />
          <p className="grow">
            <strong>
              You are looking at the past: {holder && `${holder} at `}
              {version}
              {commit && `, saved ${formatDate(commit.time)}`}.
            </strong>{' '}
            <span title={commit && `${shortId(commit.id)} ${titleOf(commit.subject)}`}>
              Nothing is checked out, and your files stay as they are.
            </span>
          </p>
          <Button small onClick={backToThePresent}>
            Back to the present
          </Button>
        </div>
        <div className="view-fill">
          {log.state === 'loading' && <Loading />}
          {log.state === 'failed' && (
            <div className="pick-detail grow">
              <ProblemNotice problem={log.problem} />
            </div>
          )}
          {commit && (
            <VersionBrowser
              dataset={dataset}
              revision={commit.id}
              start={file ?? undefined}
              onPick={(path) => useTravel.setState({ file: path })}
              actionsFor={({ path, kind }) =>
                kind === 'file' && <RestoreButton {...{ root, holder, path, version }} commit={commit.id} />
              }
            />
          )}
        </div>
      </div>
    </ViewFrame>
  );
}
