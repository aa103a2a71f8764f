import type { ReactNode } from 'react';
import { useQuery } from '../../engine/use-query';
import { Loading } from '../../ui/status';
import { MarkdownPage } from './MarkdownPage';
import { useMarkup } from './markup/use-markup';
import TextPreview from './TextPreview';
import { Notes, type PreviewProps, Read, Scroller, ShowAsWritten } from './viewer/parts';

function Page({ text, complete, ...props }: PreviewProps & { text: string; complete: boolean }): ReactNode {
  const markup = useMarkup(text);
  if (!markup) return <Loading />;
  if (!markup.tree) {
    return (
      <ShowAsWritten value={null}>
        <Notes notes={[`This Markdown ${markup.refusal}, so its source is shown.`]} />
        <TextPreview {...props} />
      </ShowAsWritten>
    );
  }
  const body = (
    <>
      <MarkdownPage page={markup} file={props.file} />
      {!complete && (
        <p className="muted small">The file goes on. {props.full ? 'Source' : 'Full size'} shows more.</p>
      )}
    </>
  );
  if (props.prose) return body;
  return (
    <Scroller label={`Page ${props.file.path}`} className="markdown-frame">
      {body}
    </Scroller>
  );
}

export default function MarkdownPreview(props: PreviewProps): ReactNode {
  const { file, facts, full, prose } = props;
  const query = useQuery('preview.text', { ...file, limit: full || prose ? 200_000 : 20_000 });
  return (
    <Read query={query} facts={facts}>
      {({ text, complete, notes }) => (
        <>
          <Notes notes={notes} />
          <Page {...props} text={text} complete={complete} />
        </>
      )}
    </Read>
  );
}
