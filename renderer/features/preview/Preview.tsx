import type { FileFacts } from '@shared/contract/preview';
import { type ComponentType, type ReactNode, useState } from 'react';
import { invalidateMethod } from '../../engine/query-cache';
import { useQuery } from '../../engine/use-query';
import type { FileProps } from '../../shell/feature';
import { Boundary } from '../../ui/Boundary';
import { Segmented } from '../../ui/Button';
import { onDemand } from '../../ui/on-demand';
import { Loading, Notice } from '../../ui/status';
import './audio/audio.css';
import './data.css';
import './documents.css';
import './dicom/dicom.css';
import './notebook.css';
import './pdf/pdf.css';
import { NotHere, StreamedNote } from './NotHere';
import { pathsToGet } from './viewer/get-shown';
import { NoPreview, type PreviewProps, ReadProblem, ShowAsWritten, TryAgain } from './viewer/parts';
import './previews.css';

type Kind = FileFacts['kind'];

const VIEWERS: Record<Kind, ComponentType<PreviewProps>> = {
  markdown: onDemand(() => import('./MarkdownPreview')),
  text: onDemand(() => import('./TextPreview')),
  table: onDemand(() => import('./TablePreview')),
  image: onDemand(() => import('./ImagePreview')),
  audio: onDemand(() => import('./audio/AudioPreview')),
  variables: onDemand(() => import('./VariablesPreview')),
  volume: onDemand(() => import('./VolumePreview')),
  pdf: onDemand(() => import('./pdf/PdfPreview')),
  notebook: onDemand(() => import('./NotebookPreview')),
  report: onDemand(() => import('./report/ReportPreview')),
  dicom: onDemand(() => import('./dicom/DicomPreview')),
  other: NoPreview,
};

/** The ways to see a file that is text underneath. */
function waysToSee(kind: Kind, path: string): Partial<Record<Kind, string>> | null {
  if (kind === 'markdown') return { markdown: 'Page', text: 'Source' };
  if (kind === 'notebook') return { notebook: 'Notebook', text: 'Source' };
  if (kind === 'report') return { report: 'Page', text: 'Source' };
  if (kind === 'table') return { table: 'Table', text: 'Text' };
  if (kind === 'image' && /\.svg$/i.test(path)) return { image: 'Image', text: 'Source' };
  return kind === 'text' && /\.(json|jsonl|ndjson|txt|dat)(\.gz)?$/i.test(path)
    ? { text: 'Text', table: 'Table' }
    : null;
}

function Content(props: PreviewProps): ReactNode {
  const [kind, setKind] = useState(
    props.prose && props.facts.kind === 'text' ? 'markdown' : props.facts.kind,
  );
  const [first] = useState(kind);
  const ways = waysToSee(first, props.file.path);
  const Viewer = VIEWERS[kind];
  return (
    <>
      {ways && (props.full || kind !== first) && (
        <div className="row">
          <Segmented label="Show as" value={kind} options={ways as Record<Kind, string>} onChange={setKind} />
        </div>
      )}
      <Boundary key={kind}>
        <ShowAsWritten value={ways && kind !== 'text' ? () => setKind('text') : null}>
          <Viewer {...props} />
        </ShowAsWritten>
      </Boundary>
    </>
  );
}

interface Props extends FileProps {
  prose?: boolean;
  /** For a file that is not here. */
  size?: number | null;
  full: boolean;
  /** The user has asked to see the file without a download. */
  stream: boolean;
  onStream(): void;
}

function Streamed({
  dataset,
  path,
  revision,
  size,
  full,
  prose,
  canGet,
}: Props & { canGet: boolean }): ReactNode {
  const file = { dataset, path, revision, stream: true };
  const facts = useQuery('preview.facts', file);
  return (
    <>
      {facts.state !== 'failed' && (
        <StreamedNote {...{ dataset, path, revision, canGet }} size={facts.data?.size ?? size} />
      )}
      <div className="preview" data-full={full}>
        {facts.state === 'loading' && <Loading />}
        {facts.state === 'ready' && (
          <Content key={facts.data.stamp} {...{ file, full, prose }} facts={facts.data} />
        )}
        {facts.state === 'failed' && <ReadProblem problem={facts.problem} />}
      </div>
      {facts.state === 'failed' && <NotHere {...{ dataset, path, revision, size, canGet }} />}
    </>
  );
}

export function Preview(props: Props): ReactNode {
  const { dataset, path, revision, full, prose } = props;
  const file = { dataset, path, revision };
  const facts = useQuery('preview.facts', file);
  const [attempt, setAttempt] = useState(0);
  const problem = facts.state === 'failed' ? facts.problem : undefined;
  // Nothing can be got into a bare repository, so its error has no fix.
  const isAbsent = problem?.code === 'not-here';
  const canGet = problem?.fix !== undefined;
  const [target = path] = pathsToGet(problem);
  const absent = target === path ? props : { ...props, path: target, size: undefined };
  const tryAgain = (): void => {
    invalidateMethod('preview.facts');
    setAttempt(attempt + 1);
  };
  return (
    <div className="preview" data-full={full}>
      {facts.state === 'loading' && <Loading />}
      {facts.state === 'ready' && (
        <Content
          key={`${path} ${facts.data.stamp}`}
          file={file}
          prose={prose}
          facts={facts.data}
          full={full}
        />
      )}
      {isAbsent && !props.stream && <NotHere {...absent} canGet={canGet} />}
      {isAbsent && props.stream && (
        <TryAgain value={tryAgain}>
          <Streamed key={attempt} {...absent} canGet={canGet} />
        </TryAgain>
      )}
      {problem && !isAbsent && (
        <Notice>
          <p className="breaks">{problem.message}</p>
        </Notice>
      )}
    </div>
  );
}
