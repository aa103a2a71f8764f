import { formatAge, shortId } from '@shared/format';
import { titleOf } from '@shared/run-message';
import { ChevronsUpDown, GitBranch, GitCommitHorizontal, type LucideIcon, SearchX, Tag } from 'lucide-react';
import { type KeyboardEvent, type ReactNode, useMemo, useState } from 'react';
import { useQuery } from '../../engine/use-query';
import { useSteady } from '../../engine/use-steady';
import { Button } from '../../ui/Button';
import { Dialog } from '../../ui/Dialog';
import { openDialog, useCloseDialog } from '../../ui/dialogs';
import { PickList } from '../../ui/PickList';
import { Empty, IfFailed, Loading } from '../../ui/status';
import { labelOf, refOf } from './travel';

const FIRST_PAGE = 200;
const MOST = 100_000;

interface Choice {
  revision: string;
  Icon: LucideIcon;
  title: string;
  id: string;
  time: number;
}

interface Props {
  dataset: string;
  /** What the version is for, such as "From". */
  label: string;
  value: string | null;
  onChange(revision: string): void;
}

function Chooser({ dataset, label, value, onChange }: Props): ReactNode {
  const close = useCloseDialog();
  const [text, setText] = useState('');
  const [limit, setLimit] = useState(FIRST_PAGE);
  const [cursor, setCursor] = useState(value);
  const search = text.trim();
  const refs = useQuery('history.refs', { dataset });
  const asked = useQuery('history.log', { dataset, search, limit });
  const log = useSteady(asked);
  // Text that names no commit is only a search, so its failure is not shown.
  const typed = useQuery(
    'history.log',
    /^[\da-f]{4,}$|[~^]/i.test(search) ? { dataset, revision: search, limit: 1 } : null,
  );
  const choices = useMemo((): Choice[] => {
    const has = (words: string): boolean => words.toLowerCase().includes(search.toLowerCase());
    const named = [
      ...(refs.data?.tags ?? []).map((tag) => ({ ...tag, revision: refOf('tag', tag), Icon: Tag })),
      ...(refs.data?.branches ?? []).map((one) => ({
        ...one,
        revision: refOf('branch', one),
        Icon: GitBranch,
      })),
    ].map((ref) => ({ ...ref, title: labelOf(ref.revision) }));
    const found = log === asked ? log.data?.commits : log.data?.commits.filter(({ subject }) => has(subject));
    const commits = new Map(
      [...(typed.data?.commits ?? []), ...(found ?? [])].map((commit) => [commit.id, commit]),
    );
    return [
      ...named.filter(({ title }) => has(title)),
      ...[...commits.values()].map(({ id, time, subject }) => ({
        revision: id,
        Icon: GitCommitHorizontal,
        title: titleOf(subject) || 'No message',
        id,
        time,
      })),
    ];
  }, [search, refs.data, log, asked, typed.data]);
  const picked = choices.find(({ revision }) => revision === cursor) ?? choices[0];
  const choose = (choice?: Choice): void => {
    if (!choice) return;
    close();
    onChange(choice.revision);
  };
  const onKeyDown = (event: KeyboardEvent): void => {
    const step = { ArrowDown: 1, ArrowUp: -1 }[event.key];
    if (event.key === 'Enter') choose(picked);
    else if (step && picked && !event.defaultPrevented)
      setCursor((choices[choices.indexOf(picked) + step] ?? picked).revision);
    else return;
    event.preventDefault();
  };
  const isLoading = refs.state === 'loading' || asked.state === 'loading';
  return (
    <Dialog title={`${label}: choose a version`}>
      {/* biome-ignore lint/a11y/noStaticElementInteractions: the keys come from the box and the list inside */}
      <div className="revision-choices stack" onKeyDown={onKeyDown}>
        <input
          className="input"
          type="search"
          autoFocus
          aria-label="A tag, a branch, a commit or its message"
          placeholder="A tag, a branch, a commit or its message"
          value={text}
          onChange={({ target }) => {
            setText(target.value);
            setLimit(FIRST_PAGE);
            setCursor(null);
          }}
        />
        <IfFailed query={refs} heading="The tags and branches cannot be read" />
        <IfFailed query={log} heading="The commits cannot be read" />
        {choices.length === 0 &&
          (isLoading ? <Loading /> : <Empty icon={SearchX} title="No version matches" />)}
        {choices.length > 0 && (
          <PickList<Choice>
            label="Versions"
            items={choices}
            rowHeight={30}
            keyOf={({ revision }) => revision}
            picked={picked}
            onPick={({ revision }) => setCursor(revision)}
            onChoose={choose}
            onEnd={() => asked.data?.more && setLimit(Math.min(MOST, limit * 2))}
          >
            {({ Icon, title, id, time }) => (
              <>
                <Icon className="muted" aria-hidden />
                <span className="grow clip">{title}</span>
                <span className="muted small">{formatAge(time)}</span>
                <code className="muted">{shortId(id)}</code>
              </>
            )}
          </PickList>
        )}
      </div>
    </Dialog>
  );
}

export function chooseRevision(props: Props): Promise<void> {
  return openDialog(<Chooser {...props} />);
}

/** A button that names a version, and opens the list of tags, branches and commits. */
export function RevisionPicker(props: Props): ReactNode {
  const { label, value } = props;
  return (
    <Button className="button plain revision-picker" onClick={() => chooseRevision(props)}>
      <span className="muted">{label}</span>{' '}
      <span className="clip">{value === null ? 'Choose…' : labelOf(value)}</span>
      <ChevronsUpDown className="muted" aria-hidden />
    </Button>
  );
}
