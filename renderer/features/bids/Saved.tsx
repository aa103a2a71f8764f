import type { BidsFilter } from '@shared/contract/bids';
import { Bookmark, BookmarkCheck, X } from 'lucide-react';
import { type ReactNode, useState } from 'react';
import { changeSetting } from '../../engine/query-cache';
import { useQuery } from '../../engine/use-query';
import { IconButton } from '../../ui/Button';
import { confirm, FormDialog, showProblem } from '../../ui/Dialog';
import { TextField } from '../../ui/fields';
import { Section } from '../../ui/layout';
import { IfFailed } from '../../ui/status';
import { setFilter, settled } from './store';

interface Props {
  dataset: string;
  filter: BidsFilter;
}

export function SaveDialog({ dataset, filter }: Props): ReactNode {
  const [name, setName] = useState('');
  const isTaken = useQuery('bids.saved', { dataset }).data?.selections.some(
    (one) => one.name === name.trim(),
  );
  return (
    <FormDialog
      title="Save this selection"
      submit={isTaken ? 'Replace' : 'Save'}
      canSubmit={name.trim() !== ''}
      onSubmit={() => changeSetting('bids.save', { dataset, name, ...filter })}
    >
      <TextField
        label="Name"
        hint="The filter is kept on this machine, for this dataset and its clones. Files that arrive later count too."
        autoFocus
        value={name}
        onChange={setName}
      />
    </FormDialog>
  );
}

async function remove(dataset: string, name: string): Promise<void> {
  const body = `The selection “${name}” is forgotten. No file is touched.`;
  if (!(await confirm({ title: 'Remove this selection', body, submit: 'Remove' }))) return;
  await changeSetting('bids.forget', { dataset, name }).catch((error) =>
    showProblem('It could not be removed', error),
  );
}

export function Saved({ dataset, filter }: Props): ReactNode {
  const saved = useQuery('bids.saved', { dataset });
  if (!saved.data?.selections.length)
    return <IfFailed query={saved} heading="The saved selections cannot be read" />;
  return (
    <Section title="Saved selections">
      <ul className="plain-list">
        {saved.data.selections.map(({ name, filter: own }) => {
          const isShown = JSON.stringify(settled(own)) === JSON.stringify(filter);
          const Icon = isShown ? BookmarkCheck : Bookmark;
          return (
            <li key={name} className="row">
              <button
                type="button"
                className="row grow bids-saved"
                aria-pressed={isShown}
                onClick={() => setFilter(own)}
              >
                <Icon aria-hidden />
                <span className="clip">{name}</span>
              </button>
              <IconButton small icon={X} label={`Remove ${name}`} onClick={() => remove(dataset, name)} />
            </li>
          );
        })}
      </ul>
    </Section>
  );
}
