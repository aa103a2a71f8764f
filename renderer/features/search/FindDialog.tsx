import { formatBytes, formatNumber, plural } from '@shared/format';
import { SearchX } from 'lucide-react';
import { type ReactNode, useEffect, useState } from 'react';
import { HitList } from '../../domain/HitLine';
import { SelectionButtons } from '../../domain/SelectionButtons';
import { UnreadableSubdatasets } from '../../domain/UnreadableSubdatasets';
import { call } from '../../engine/client';
import { useJobs } from '../../engine/jobs';
import { useQuery } from '../../engine/use-query';
import { useSteady } from '../../engine/use-steady';
import { runCommand } from '../../shell/commands';
import { services } from '../../shell/feature';
import { Dialog } from '../../ui/Dialog';
import { useCloseDialog } from '../../ui/dialogs';
import { FieldRow, Select, TextField, useForm } from '../../ui/fields';
import { Empty, Loaded } from '../../ui/status';
import './search.css';

const SHOWN = 1000;
const CONTENT = { '': 'Any', here: 'Here', absent: 'Not here', git: 'In git' };

/** A filter's field as a term of the search; the quotes keep its spaces. */
const term = (start: string, value: string): string =>
  value.trim() === '' ? '' : `${start}"${value.trim()}"`;

const NO_FILTER = { words: '', content: '' as keyof typeof CONTENT, least: '', most: '', metadata: '' };
/** By dataset. The dialog opens with it, unless the palette hands it a search. */
const lastSearch = new Map<string, typeof NO_FILTER>();

export function FindDialog({ dataset, text: typed }: { dataset: string; text?: string }): ReactNode {
  const close = useCloseDialog();
  const { values, field } = useForm(
    typed === undefined ? (lastSearch.get(dataset) ?? NO_FILTER) : { ...NO_FILTER, words: typed },
  );
  useEffect(() => void lastSearch.set(dataset, values), [dataset, values]);
  const text = [
    term('is:', values.content),
    term('size>=', values.least),
    term('size<=', values.most),
    term('meta:', values.metadata.replace(/\s*([<>=])\s*/g, '$1')),
    values.words,
  ].join(' ');
  const query = useSteady(useQuery('search.files', { dataset, text, limit: SHOWN }));
  // It stays under a plan, which may be cancelled, and makes way for Activity once a job starts.
  const newestJob = useJobs(({ jobs }) => jobs.at(-1)?.id ?? '');
  const [jobBefore, setJobBefore] = useState<string>();
  useEffect(() => {
    if (jobBefore !== undefined && newestJob !== jobBefore) close();
  }, [jobBefore, newestJob, close]);
  const paths = async (): Promise<string[]> => {
    setJobBefore(newestJob);
    return (await call('search.paths', { dataset, text })).paths;
  };
  const footer = (
    <>
      <span className="grow muted clip" role="status">
        {query.data && `${plural(query.data.total, 'file')} · ${formatBytes(query.data.bytes)}`}
        {query.data && query.data.total > SHOWN && ` · the first ${formatNumber(SHOWN)} are listed`}
      </span>
      <SelectionButtons dataset={dataset} disabled={!query.data?.total} paths={paths} />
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
        placeholder="Words of the path, a pattern such as *.wav, or -word to leave out"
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
          {({ hits, notInstalled, unreadable = [] }) => (
            <>
              <UnreadableSubdatasets subdatasets={unreadable} />
              {hits.length === 0 ? (
                <Empty icon={SearchX} title="No saved file matches" />
              ) : (
                <HitList label="Results" hits={hits} onPick={reveal} />
              )}
              {notInstalled > unreadable.length && (
                <p className="muted small">
                  {plural(notInstalled - unreadable.length, 'subdataset is', 'subdatasets are')} not
                  installed, and not searched.{' '}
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
