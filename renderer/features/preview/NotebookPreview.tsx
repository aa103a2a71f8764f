import type { NotebookCell, NotebookOutput } from '@shared/contract/preview';
import { formatNumber, plural } from '@shared/format';
import { type ReactNode, useState } from 'react';
import { useQuery } from '../../engine/use-query';
import { Button } from '../../ui/Button';
import { MarkdownPage } from './MarkdownPage';
import type { Dialect } from './markup/limits';
import { drawMarkup, useMarkup } from './markup/use-markup';
import { Picture } from './viewer/Picture';
import { Notes, type PreviewProps, Read, Scroller } from './viewer/parts';

type File = PreviewProps['file'];

function Code({ text, language }: { text: string; language: string }): ReactNode {
  const coloured = useMarkup(text, language)?.tree;
  return <pre className="notebook-code">{coloured ? drawMarkup(coloured) : text || ' '}</pre>;
}

function Rich({
  text,
  dialect,
  ...props
}: {
  text: string;
  dialect: Dialect;
  file: File;
  attached?: Record<string, string>;
}): ReactNode {
  const markup = useMarkup(text, undefined, dialect);
  if (!markup) return null;
  if (markup.tree) return <MarkdownPage page={markup} {...props} />;
  return (
    <>
      <p className="muted small">This {markup.refusal}, so its source is shown.</p>
      <pre className="notebook-output">{text}</pre>
    </>
  );
}

function Output({ output: { kind, text }, file }: { output: NotebookOutput; file: File }): ReactNode {
  if (kind === 'omitted') return <Notes notes={[text]} />;
  if (kind === 'image') return <Picture url={text} alt="The figure that this cell drew" />;
  if (kind === 'html' || kind === 'markdown')
    return <Rich text={text} dialect={kind === 'html' ? 'html' : 'notebook'} file={file} />;
  return (
    <pre className="notebook-output" data-kind={kind}>
      {kind !== 'text' && <span className="unseen">{kind === 'error' ? 'Error' : 'Standard error'}: </span>}
      {text}
    </pre>
  );
}

function Cell({ cell, language, file }: { cell: NotebookCell; language: string; file: File }): ReactNode {
  const { kind, source, count, outputs, attached } = cell;
  return (
    <div className="notebook-cell" data-kind={kind}>
      <span className="notebook-count mono muted">{kind === 'code' && `[${count ?? ' '}]`}</span>
      <div className="stack tight">
        {kind === 'markdown' ? (
          <Rich text={source} dialect="notebook" {...{ file, attached }} />
        ) : (
          <Code text={source} language={kind === 'code' ? language.toLowerCase() || 'python' : ''} />
        )}
        {outputs.map((output, at) => (
          // biome-ignore lint/suspicious/noArrayIndexKey: outputs have only their place
          <Output key={at} {...{ output, file }} />
        ))}
      </div>
    </div>
  );
}

const cellsAtOnce = ({ full }: PreviewProps): number => (full ? 100 : 20);

/** The cells from one on, and a button that adds the next. */
function Cells({ from, ...props }: PreviewProps & { from: number }): ReactNode {
  const { file, facts } = props;
  const [goesOn, setGoesOn] = useState(false);
  const query = useQuery('preview.notebook', { ...file, from, limit: cellsAtOnce(props) });
  return (
    <Read query={query} facts={facts}>
      {({ cells, language, total, format }) => {
        const next = from + cells.length;
        const body = (
          <>
            {cells.map((cell, at) => (
              // biome-ignore lint/suspicious/noArrayIndexKey: cells have only their place
              <Cell key={at} {...{ cell, language, file }} />
            ))}
            {goesOn && <Cells {...props} from={next} />}
            {!goesOn && next < total && (
              <div className="row">
                <Button small onClick={() => setGoesOn(true)}>
                  Show more
                </Button>
                <span className="muted small">
                  {formatNumber(next)} of {plural(total, 'cell')}
                </span>
              </div>
            )}
          </>
        );
        if (from > 0) return body;
        return (
          <>
            <Scroller label={`Notebook ${file.path}`} className="markdown-frame">
              <div className="notebook">
                {total === 0 ? <p className="muted">This notebook has no cells.</p> : body}
              </div>
            </Scroller>
            <p className="muted small">
              {[format, language, plural(total, 'cell')].filter(Boolean).join(' · ')}. Outputs are as they
              were saved.
            </p>
          </>
        );
      }}
    </Read>
  );
}

export default function NotebookPreview(props: PreviewProps): ReactNode {
  return <Cells {...props} from={0} />;
}
