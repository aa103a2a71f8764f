import type { Result } from '@shared/contract';
import { type Problem, toProblem } from '@shared/errors';
import { baseName } from '@shared/paths';
import { createPatch } from 'diff';
import { type KeyboardEvent, type ReactNode, useMemo, useRef, useState } from 'react';
import { call } from '../../engine/client';
import { useQuery } from '../../engine/use-query';
import { services } from '../../shell/feature';
import { useSession } from '../../shell/session';
import { closeAutoOpenedActivity } from '../../ui/activity';
import { Button } from '../../ui/Button';
import { Dialog } from '../../ui/Dialog';
import { Diff } from '../../ui/Diff';
import { useCloseDialog } from '../../ui/dialogs';
import { Disclosure } from '../../ui/fields';
import { Loading, Notice, ProblemNotice, Spinner } from '../../ui/status';
import { confirmDiscard, discardDraft, keyOf, setDraft, useDraft, useDrafts } from './drafts';
import './editor.css';

type TextFile = Result<'files.readText'>;

interface EditorProps {
  root: string;
  path: string;
  /** The text that a new file begins with. */
  start?: string;
}

const LINE_ENDS = { lf: 'LF', crlf: 'CRLF', cr: 'CR', mixed: 'mixed line ends' };
const MOST_EDITS = 2000;

const formatOf = ({ encoding, bom, lineEnds }: TextFile): string =>
  `${encoding.toUpperCase()}${bom ? ' with BOM' : ''} · ${LINE_ENDS[lineEnds]}`;

function ChangedMeanwhile({ file, text }: { file: TextFile; text: string }): ReactNode {
  const patch = useMemo(
    () => createPatch('', file.text, text, '', '', { maxEditLength: MOST_EDITS }),
    [file, text],
  );
  if (file.version === null)
    return (
      <Notice tone="warn">This file was deleted or moved after you began. Your text is still here.</Notice>
    );
  return (
    <Notice tone="warn">
      <p>
        This file was changed after you began. Your text is still here, and writing it would replace that
        change.
      </p>
      {patch && (
        <Disclosure label="What your text would change in the file as it is now">
          <Diff patch={patch.slice(patch.indexOf('@@'))} />
        </Disclosure>
      )}
    </Notice>
  );
}

/** What is typed is a draft until it is written, so closing the editor loses nothing. */
export function Editor({ root, path, start = '' }: EditorProps): ReactNode {
  const close = useCloseDialog();
  const query = useQuery('files.readText', { dataset: root, path });
  const draft = useDraft(root, path);
  const [state, setState] = useState<'editing' | 'busy' | Problem>('editing');
  const unkept = useDrafts((all) => draft && all.unkept[keyOf(draft)]);
  /** The version that the last attempt was to replace. */
  const tried = useRef<string | null>(null);
  const file = query.data;
  const isNew = file?.version === null;
  const text = draft?.text ?? (isNew ? start : (file?.text ?? ''));
  const version = draft ? draft.version : (file?.version ?? null);
  const isStale = file !== undefined && file.version !== version && file.text !== text;
  const canWrite = file !== undefined && state !== 'busy' && (isNew || text !== file.text);

  const type = (typed: string): void => {
    if (!isNew && typed === file?.text) discardDraft(root, path);
    else setDraft({ root, file: path, version, text: typed });
  };
  const write = async (over: string | null, utf8?: boolean): Promise<void> => {
    setState('busy');
    tried.current = over;
    try {
      await call('files.writeText', { dataset: root, path, text, version: over, utf8 });
      discardDraft(root, path);
      close();
      if (isNew && useSession.getState().view === 'files') services.revealFile(path);
    } catch (error) {
      const problem = toProblem(error);
      closeAutoOpenedActivity(problem);
      // The file is read again, and the notice then says more.
      setState(problem.code === 'changed-meanwhile' ? 'editing' : problem);
    }
  };
  const isTabbed = /\.tsv$/i.test(path) || file?.text.includes('\t');
  const onKeyDown = (event: KeyboardEvent): void => {
    if (isTabbed && event.key === 'Tab' && !event.shiftKey) {
      event.preventDefault();
      event.stopPropagation();
      // Nothing else puts text into a field so that it can be undone.
      document.execCommand('insertText', false, '\t');
    }
    if (!(event.ctrlKey || event.metaKey) || !['s', 'Enter'].includes(event.key)) return;
    event.preventDefault();
    if (canWrite && !isStale) write(version);
  };

  const footer = (
    <>
      <span className="grow muted small">{file && formatOf(file)}</span>
      {draft && (
        <Button kind="quiet" disabled={state === 'busy'} onClick={() => confirmDiscard(draft)}>
          Discard my edits…
        </Button>
      )}
      <Button onClick={close}>{draft ? 'Finish later' : 'Cancel'}</Button>
      {typeof state === 'object' && state.code === 'bad-encoding' && file?.encoding !== 'utf-8' && (
        <Button onClick={() => write(tried.current, true)}>Write as UTF-8</Button>
      )}
      <Button
        kind={isStale && !isNew ? 'danger' : 'primary'}
        disabled={!canWrite}
        onClick={() => write(file?.version ?? null)}
      >
        {state === 'busy' && <Spinner />}
        {isNew ? 'Make file' : isStale ? 'Replace the file' : 'Write to file'}
      </Button>
    </>
  );
  return (
    <Dialog title={`${isNew ? 'New file' : 'Edit'} ${path}`} size="wide" footer={footer}>
      {query.state === 'loading' && <Loading />}
      {query.state === 'failed' && <ProblemNotice problem={query.problem} />}
      {isStale && state !== 'busy' && <ChangedMeanwhile file={file} text={text} />}
      {unkept && (
        <Notice tone="warn">
          <p className="breaks">
            Lading cannot keep a copy of your text, so it is lost if the window closes before you write it.{' '}
            {unkept.message}
          </p>
        </Notice>
      )}
      {(file || (draft && query.state === 'failed')) && (
        <>
          <textarea
            className="input mono editor"
            aria-label={`Text of ${baseName(path)}`}
            autoFocus
            spellCheck={false}
            readOnly={state === 'busy'}
            value={text}
            onChange={({ target }) => type(target.value)}
            onKeyDown={onKeyDown}
          />
          <p className="muted small">
            {file?.locked &&
              'This file is locked. Writing unlocks it, and the saved version stays as it is. '}
            {isTabbed && 'Tab types a tab here, and Shift+Tab leaves the text. '}
            What you write shows in Changes, where you can save it.
          </p>
        </>
      )}
      {typeof state === 'object' && <ProblemNotice problem={state} />}
    </Dialog>
  );
}
