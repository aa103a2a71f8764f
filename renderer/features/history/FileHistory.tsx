import { formatAge } from '@shared/format';
import { titleOf } from '@shared/run-message';
import { ArchiveRestore, FolderClock } from 'lucide-react';
import type { ReactNode } from 'react';
import { useQuery } from '../../engine/use-query';
import type { DatasetProps, Item } from '../../shell/feature';
import { Button, IconButton } from '../../ui/Button';
import { Section } from '../../ui/layout';
import { IfFailed } from '../../ui/status';
import { restore, versionOf } from './dialogs';
import { showHistory } from './store';
import { showPast } from './travel';

const SHOWN = 4;

export function FileHistory({ dataset: { root }, item }: DatasetProps & { item: Item | null }): ReactNode {
  const query = useQuery('history.log', item && { dataset: root, path: item.path, limit: SHOWN });
  const log = query.data;
  if (!item || !log?.commits.length) return <IfFailed query={query} heading="History" />;
  const { path } = item;
  return (
    <Section
      title="History"
      action={
        <Button small kind="quiet" onClick={() => showHistory(path)}>
          Show all
        </Button>
      }
    >
      {log.commits.map((commit) => {
        const { id, author, time, file } = commit;
        const subject = titleOf(commit.subject);
        return (
          <div key={id} className="row">
            <button type="button" className="grow" onClick={() => showHistory(path, id)}>
              <div className="link clip">{subject}</div>
              <div className="muted small clip">
                {author} · {formatAge(time)}
              </div>
            </button>
            {file && !file.deleted && (
              <IconButton
                small
                icon={FolderClock}
                label={`Look at the version of "${subject}"`}
                onClick={() => showPast(log.holder, id, file.path)}
              />
            )}
            {file && !file.deleted && (
              <IconButton
                small
                icon={ArchiveRestore}
                label={`Restore the version of "${subject}"`}
                onClick={() => restore(root, path, id, file.path, versionOf(commit))}
              />
            )}
          </div>
        );
      })}
    </Section>
  );
}
