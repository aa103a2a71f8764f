import { formatBytes, formatNumber, plural } from '@shared/format';
import { ArrowDownToLine, CircleMinus, Copy, SearchX } from 'lucide-react';
import type { ReactNode } from 'react';
import { call } from '../../engine/client';
import { useQuery } from '../../engine/use-query';
import { useSteady } from '../../engine/use-steady';
import { runCommand } from '../../shell/commands';
import { services } from '../../shell/feature';
import { Button } from '../../ui/Button';
import { Dialog, showProblem } from '../../ui/Dialog';
import { useCloseDialog } from '../../ui/dialogs';
import { FieldRow, Select, TextField, useForm } from '../../ui/fields';
import { LongList } from '../../ui/LongList';
import { Empty, Loaded } from '../../ui/status';
import { HitLine } from './HitLine';

const SHOWN = 1000;
const CONTENT = { '': 'Any', here: 'Here', absent: 'Not here', git: 'In git' };

/** A filter's field as a term of the search; the quotes keep its spaces. */
const term = (start: string, value: string): string =>
  value.trim() === '' ? '' : `${start}"${value.trim()}"`;

export function FindDialog({ dataset, text: typed = '' }: { dataset: string; text?: string }): ReactNode {
  const close = useCloseDialog();
  const { values, field } = useForm({
    words: typed,
    content: '' as keyof typeof CONTENT,
    least: '',
    most: '',
    metadata: '',
  });
  const text = [
    term('is:', values.content),
    term('size>=', values.least),
    term('size<=', values.most),
    term('meta:', values.metadata.replace(/\s*([<>=])\s*/g, '$1')),
    values.words,
  ].join(' ');
  const query = useSteady(useQuery('search.files', { dataset, text, limit: SHOWN }));
  const act =
    (action: (selection: { dataset: string; paths: string[] }) => unknown) => (): Promise<unknown> =>
      call('search.paths', { dataset, text }).then(
        ({ paths }) => {
          close();
          return action({ dataset, paths });
        },
        (error) => showProblem('The search failed', error),
      );
  const none = !query.data?.total;
  const footer = (
    <>
      <span className="grow muted clip" role="status">
        {query.data && `${plural(query.data.total, 'file')} · ${formatBytes(query.data.bytes)}`}
        {query.data && query.data.total > SHOWN && ` · the first ${formatNumber(SHOWN)} are listed`}
      </span>
      <Button icon={Copy} disabled={none} onClick={act(services['content.copy'])}>
        Copy to…
      </Button>
      <Button icon={CircleMinus} disabled={none} onClick={act(services['content.drop'])}>
        Drop…
      </Button>
      <Button icon={ArrowDownToLine} kind="primary" disabled={none} onClick={act(services['content.get'])}>
        Get
      </Button>
    </>
  );
  const reveal = (path: string): void => {
    close();
    services.revealFile(path);
  };
  return (
    <Dialog title="Find files" size="wide" footer={footer}>
      <TextField
        label="Name or pattern"
        autoFocus
        placeholder="Words of the path, or *.wav"
        {...field('words')}
      />
      <FieldRow>
        <Select label="Content" options={CONTENT} {...field('content')} />
        <TextField label="At least" placeholder="10 MB" {...field('least')} />
        <TextField label="At most" placeholder="2 GB" {...field('most')} />
        <TextField label="Metadata" placeholder="species=bat" {...field('metadata')} />
      </FieldRow>
      <div className="stack tight find-results">
        <Loaded query={query}>
          {({ hits, notInstalled }) => (
            <>
              {hits.length === 0 ? (
                <Empty icon={SearchX} title="No saved file matches" />
              ) : (
                <LongList label="Results" items={hits}>
                  {(hit) => (
                    <button
                      type="button"
                      className="row grow"
                      title={hit.path}
                      onClick={() => reveal(hit.path)}
                    >
                      <HitLine hit={hit} />
                    </button>
                  )}
                </LongList>
              )}
              {notInstalled > 0 && (
                <p className="muted small">
                  {plural(notInstalled, 'subdataset is', 'subdatasets are')} not installed, and not searched.{' '}
                  <button type="button" className="link" onClick={() => runCommand('get-by-pattern')}>
                    Get by pattern…
                  </button>
                </p>
              )}
            </>
          )}
        </Loaded>
      </div>
    </Dialog>
  );
}
