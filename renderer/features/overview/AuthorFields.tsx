import type { Author } from '@shared/contract/description';
import { ArrowUp, Plus, X } from 'lucide-react';
import { type ReactNode, useState } from 'react';
import { Button, IconButton } from '../../ui/Button';

export type AuthorRow = Author & { id: number };

export function AuthorFields({
  value,
  onChange,
}: {
  value: AuthorRow[];
  onChange(value: AuthorRow[]): void;
}): ReactNode {
  const [added, setAdded] = useState<number>();
  const add = (): void => {
    const id = Math.max(added ?? 0, ...value.map((one) => one.id)) + 1;
    setAdded(id);
    onChange([...value, { id, name: '' }]);
  };
  const moveUp = (at: number): void =>
    onChange([...value.slice(0, at - 1), ...value.slice(at - 1, at + 1).reverse(), ...value.slice(at + 1)]);
  return (
    <fieldset className="field">
      <legend>Authors</legend>
      <div className="overview-author-fields">
        {value.map((author, at) => (
          <div key={author.id} className="row">
            <input
              className="input"
              aria-label={`Author ${at + 1}`}
              placeholder="Given Family, or Family, Given"
              // biome-ignore lint/a11y/noAutofocus: the user has just asked for this field
              autoFocus={author.id === added}
              value={author.name}
              onChange={({ target }) =>
                onChange(value.map((one) => (one === author ? { ...one, name: target.value } : one)))
              }
            />
            <IconButton
              small
              icon={ArrowUp}
              label={`Move author ${at + 1} up`}
              disabled={at === 0}
              onClick={() => moveUp(at)}
            />
            <IconButton
              small
              icon={X}
              label={`Remove author ${at + 1}`}
              onClick={() => onChange(value.filter((one) => one !== author))}
            />
          </div>
        ))}
      </div>
      <div>
        <Button small icon={Plus} onClick={add}>
          Add an author
        </Button>
      </div>
    </fieldset>
  );
}
