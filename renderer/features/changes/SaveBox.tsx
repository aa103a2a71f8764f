import type { ListedChange } from '@shared/contract/changes';
import { plural } from '@shared/format';
import { baseName, lastName } from '@shared/paths';
import { type ReactNode, useState } from 'react';
import { runJob } from '../../engine/jobs';
import type { DatasetProps } from '../../shell/feature';
import { Button } from '../../ui/Button';
import { Checkbox, Disclosure, TextField } from '../../ui/fields';
import { Spinner } from '../../ui/status';
import { useChanges } from './store';

const VERBS = { untracked: 'Add', added: 'Add', modified: 'Update', deleted: 'Delete' };

function suggestion(changes: ListedChange[], count: number): string {
  const [first] = changes;
  if (!first) return 'What changed, and why';
  const verb = changes.every(({ state }) => VERBS[state] === VERBS[first.state])
    ? VERBS[first.state]
    : 'Change';
  return `${verb} ${count === 1 ? baseName(first.path) : plural(count, 'file')}`;
}

interface Props extends DatasetProps {
  chosen: ListedChange[];
  /** How many changes there are, if all are chosen: more than are listed, perhaps. */
  all: number | null;
}

export function SaveBox({ dataset, chosen, all }: Props): ReactNode {
  const message = useChanges((changes) => changes.message);
  const tag = useChanges((changes) => changes.tag);
  const [toGit, setToGit] = useState(false);
  const [above, setAbove] = useState(true);
  const [busy, setBusy] = useState(false);
  const count = all ?? chosen.length;
  const suggested = all === 0 ? 'Finish the merge' : suggestion(chosen, count);
  const canSave = !busy && (all !== null || count > 0);
  const save = async (): Promise<void> => {
    if (!canSave) return;
    setBusy(true);
    const report = await runJob('dataset.save', {
      dataset: dataset.root,
      message: message.trim() || suggested,
      ...(all === null ? { paths: chosen.map(({ path }) => path) } : { recursive: true }),
      tag: tag.trim() || undefined,
      toGit,
      superdatasets: above && dataset.superdataset !== null,
    });
    setBusy(false);
    if (report?.failures.length !== 0) return;
    setToGit(false);
    useChanges.setState({ message: '', tag: '' });
  };
  return (
    <form
      className="save-box stack"
      aria-label="Save"
      onSubmit={(event) => {
        event.preventDefault();
        save();
      }}
      onKeyDown={(event) => event.key === 'Enter' && (event.ctrlKey || event.metaKey) && save()}
    >
      <TextField
        label="Message"
        rows={2}
        placeholder={suggested}
        value={message}
        onChange={(next) => useChanges.setState({ message: next })}
      />
      <Disclosure label={tag.trim() || toGit ? 'Tag and options (set)' : 'Tag and options'}>
        <TextField
          label="Tag"
          placeholder="Such as: v1.0"
          value={tag}
          onChange={(next) => useChanges.setState({ tag: next })}
        />
        <Checkbox
          label="Store in git, not in the annex"
          hint="For small text files. Every clone gets them, for good."
          value={toGit}
          onChange={setToGit}
        />
        {dataset.superdataset && (
          <Checkbox
            label={`Record it in ${lastName(dataset.superdataset)} and above`}
            value={above}
            onChange={setAbove}
          />
        )}
      </Disclosure>
      <Button type="submit" kind="primary" disabled={!canSave}>
        {busy && <Spinner />}
        {all === 0 ? 'Save the merge' : count === 0 ? 'Save' : `Save ${plural(count, 'change')}`}
      </Button>
    </form>
  );
}
