import { LadingError } from '@shared/errors';
import { Pencil, Plus, X } from 'lucide-react';
import { type ReactNode, useState } from 'react';
import { call } from '../../engine/client';
import { useQuery } from '../../engine/use-query';
import type { DatasetProps, Item } from '../../shell/feature';
import { Button, IconButton } from '../../ui/Button';
import { FormDialog } from '../../ui/Dialog';
import { openDialog } from '../../ui/dialogs';
import { Facts, Section } from '../../ui/layout';
import { Loaded } from '../../ui/status';

type Fields = Record<string, string[]>;
interface Pair {
  id: string;
  name: string;
  value: string;
}

const pairOf = (name = '', value = ''): Pair => ({ id: crypto.randomUUID(), name, value });

/** Only the fields that differ, so that a change made meanwhile to another one stays. */
function changesFrom(before: Fields, pairs: Pair[]): Fields {
  const after = new Map(Object.keys(before).map((name) => [name, [] as string[]]));
  for (const pair of pairs.filter(({ value }) => value !== '')) {
    if (pair.name.trim() === '')
      throw new LadingError('bad-field', `The value "${pair.value}" needs a field.`);
    const name =
      [...after.keys()].find((known) => known.toLowerCase() === pair.name.trim().toLowerCase()) ??
      pair.name.trim();
    after.set(name, [...(after.get(name) ?? []), pair.value]);
  }
  const old = new Map(Object.entries(before));
  return Object.fromEntries(
    [...after].filter(([name, values]) => JSON.stringify(values) !== JSON.stringify(old.get(name))),
  );
}

function MetadataDialog({
  dataset,
  item,
  fields,
}: {
  dataset: string;
  item: Item;
  fields: Fields;
}): ReactNode {
  const [pairs, setPairs] = useState(() => {
    const known = Object.entries(fields).flatMap(([name, values]) =>
      values.map((value) => pairOf(name, value)),
    );
    return known.length > 0 ? known : [pairOf()];
  });
  const input = (pair: Pair, part: 'name' | 'value', label: string): ReactNode => (
    <input
      className="input"
      aria-label={label}
      placeholder={label}
      spellCheck={false}
      // biome-ignore lint/a11y/noAutofocus: a row that was just added is where the user types next
      autoFocus={part === 'name' && pair.name === ''}
      value={pair[part]}
      onChange={({ target }) =>
        setPairs(pairs.map((one) => (one === pair ? { ...pair, [part]: target.value } : one)))
      }
    />
  );
  const save = async (): Promise<void> => {
    const changes = changesFrom(fields, pairs);
    if (Object.keys(changes).length > 0)
      await call('metadata.set', { dataset, path: item.path, fields: changes });
  };
  return (
    <FormDialog title={`Metadata of ${item.name}`} submit="Save" onSubmit={save}>
      <p className="muted">
        It belongs to the content, so files with the same content share it. Repeat a field to give it several
        values.
      </p>
      <div className="stack tight">
        {pairs.map((pair) => (
          <div className="row" key={pair.id}>
            {input(pair, 'name', 'Field')}
            {input(pair, 'value', 'Value')}
            <IconButton
              icon={X}
              label={`Remove ${pair.name || 'this field'}`}
              onClick={() => setPairs(pairs.filter((one) => one !== pair))}
            />
          </div>
        ))}
      </div>
      <div>
        <Button small icon={Plus} onClick={() => setPairs([...pairs, pairOf()])}>
          Add a field
        </Button>
      </div>
    </FormDialog>
  );
}

export function Metadata({ dataset, item }: DatasetProps & { item: Item | null }): ReactNode {
  const query = useQuery('metadata.read', item?.key ? { dataset: dataset.root, path: item.path } : null);
  // An annexed link that is not saved yet has no place in the index to be asked about.
  if (!item?.key || (query.state === 'failed' && query.problem.code === 'not-annexed')) return null;
  const fields = query.data?.fields;
  const edit = fields && (
    <IconButton
      small
      icon={Pencil}
      label="Edit metadata"
      onClick={() => openDialog(<MetadataDialog dataset={dataset.root} item={item} fields={fields} />)}
    />
  );
  return (
    <Section title="Metadata" action={edit}>
      <Loaded query={query}>
        {(data) => {
          const entries = Object.entries(data.fields).map(([name, values]) => [name, values.join(', ')]);
          return entries.length > 0 ? (
            <Facts facts={Object.fromEntries(entries)} />
          ) : (
            <p className="muted">None</p>
          );
        }}
      </Loaded>
    </Section>
  );
}
