import type { FileFacts } from '@shared/contract/preview';
import { formatBytes } from '@shared/format';
import { ArrowDownToLine } from 'lucide-react';
import { type ComponentType, type ReactNode, useState } from 'react';
import { useIsGetting } from '../../domain/getting';
import { useQuery } from '../../engine/use-query';
import { services } from '../../shell/feature';
import { Boundary } from '../../ui/Boundary';
import { Button, Segmented } from '../../ui/Button';
import { onDemand } from '../../ui/on-demand';
import { Loading, Notice, Spinner } from '../../ui/status';
import './audio/audio.css';
import './data.css';
import './documents.css';
import { NoPreview, type PreviewProps } from './viewer/parts';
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
  other: NoPreview,
};

/** The ways to see a file that is text underneath. */
function waysToSee(kind: Kind, path: string): Partial<Record<Kind, string>> | null {
  if (kind === 'markdown') return { markdown: 'Page', text: 'Source' };
  if (kind === 'table') return { table: 'Table', text: 'Text' };
  if (kind === 'image' && /\.svg$/i.test(path)) return { image: 'Image', text: 'Source' };
  return kind === 'text' && /\.(json|jsonl|ndjson|txt|dat)$/i.test(path)
    ? { text: 'Text', table: 'Table' }
    : null;
}

function Content(props: PreviewProps): ReactNode {
  const [kind, setKind] = useState(props.facts.kind);
  const ways = props.full && waysToSee(props.facts.kind, props.file.path);
  const Viewer = VIEWERS[kind];
  return (
    <>
      {ways && (
        <div className="row">
          <Segmented label="Show as" value={kind} options={ways as Record<Kind, string>} onChange={setKind} />
        </div>
      )}
      <Boundary key={kind}>
        <Viewer {...props} />
      </Boundary>
    </>
  );
}

interface Props {
  dataset: string;
  path: string;
  /** For a file that is not here. */
  size?: number | null;
  full: boolean;
}

function NotHere({ dataset, path, size }: Props): ReactNode {
  const getting = useIsGetting(path);
  return (
    <div className="preview-absent">
      <p className="muted">
        {typeof size === 'number'
          ? `${formatBytes(size)} to download`
          : 'The content is still to be downloaded'}
      </p>
      <Button
        icon={getting ? undefined : ArrowDownToLine}
        disabled={getting}
        onClick={() => services['content.get']({ dataset, paths: [path] })}
      >
        {getting && <Spinner />}
        Get and preview
      </Button>
    </div>
  );
}

export function Preview(props: Props): ReactNode {
  const { dataset, path, full } = props;
  const facts = useQuery('preview.facts', { dataset, path });
  return (
    <div className="preview" data-full={full}>
      {facts.state === 'loading' && <Loading />}
      {facts.state === 'ready' && (
        <Content
          key={`${path} ${facts.data.stamp}`}
          file={{ dataset, path }}
          facts={facts.data}
          full={full}
        />
      )}
      {facts.state === 'failed' &&
        (facts.problem.code === 'not-here' ? (
          <NotHere {...props} />
        ) : (
          <Notice>
            <p className="breaks">{facts.problem.message}</p>
          </Notice>
        ))}
    </div>
  );
}
