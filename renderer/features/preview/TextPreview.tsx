import { type ReactNode, useMemo, useState } from 'react';
import { useQuery } from '../../engine/use-query';
import { drawMarkup, useMarkup } from './markup/use-markup';
import { indentJson, languageOf } from './source-text';
import { ENCODINGS, Notes, Picker, type PreviewProps, Read, Scroller, ShowAsWritten } from './viewer/parts';

const MAX_LINES = 20_000;

function Source({
  path,
  text,
  complete,
  full,
}: {
  path: string;
  text: string;
  complete: boolean;
  full: boolean;
}): ReactNode {
  const [isAsWritten, setAsWritten] = useState(false);
  const { code, language, numbers, cut, oneLine } = useMemo(() => {
    const language = languageOf(path.replace(/\.gz$/i, ''), text);
    const oneLine = !isAsWritten && language === 'json' && text.length > 80 && !text.trimEnd().includes('\n');
    const lines = (oneLine ? indentJson(text) : text).replace(/\n$/, '').split('\n');
    const shown = lines.slice(0, MAX_LINES);
    return {
      code: shown.join('\n'),
      language,
      oneLine,
      numbers: shown.map((_, at) => at + 1).join('\n'),
      cut: shown.length < lines.length,
    };
  }, [path, text, isAsWritten]);
  const coloured = useMarkup(code, language)?.tree;
  return (
    <>
      {oneLine && (
        <ShowAsWritten value={() => setAsWritten(true)}>
          <Notes notes={['The file is one line, which was laid out.']} />
        </ShowAsWritten>
      )}
      <Scroller label={`Text of ${path}`} className="source">
        <pre className="source-numbers" aria-hidden>
          {numbers}
        </pre>
        <pre className="source-code">{coloured ? drawMarkup(coloured) : code}</pre>
      </Scroller>
      {(cut || !complete) && (
        <p className="muted small">
          This is the start of the file. {full ? 'Open it to see the rest.' : 'Full size shows more.'}
        </p>
      )}
    </>
  );
}

export default function TextPreview({ file, facts, full }: PreviewProps): ReactNode {
  const [encoding, setEncoding] = useState('');
  const query = useQuery('preview.text', {
    ...file,
    limit: full ? 1_000_000 : 20_000,
    encoding: encoding || undefined,
  });
  const doubtful = encoding !== '' || query.state === 'failed' || !!query.data?.notes.length;
  return (
    <>
      {full && doubtful && (
        <div className="preview-tools">
          <Picker label="Encoding" value={encoding} options={ENCODINGS} onChange={setEncoding} />
        </div>
      )}
      <Read query={query} facts={facts}>
        {({ text, complete, notes }) => (
          <>
            <Notes notes={notes} />
            <Source path={file.path} text={text} complete={complete} full={full} />
          </>
        )}
      </Read>
    </>
  );
}
