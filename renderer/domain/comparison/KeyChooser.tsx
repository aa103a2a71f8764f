import { X } from 'lucide-react';
import type { ReactNode } from 'react';
import { IconButton } from '../../ui/Button';

interface Props {
  columns: string[];
  value: string[];
  onChange(key: string[]): void;
}

/** The columns by which rows are matched: one, several or none. */
export function KeyChooser({ columns, value, onChange }: Props): ReactNode {
  const [first = '', ...more] = value;
  const optionsBut = (used: string[]): ReactNode =>
    columns
      .filter((name) => !used.includes(name))
      .map((name) => (
        <option key={name} value={name}>
          {name}
        </option>
      ));
  return (
    <div className="key-chooser row wrap">
      <label className="row">
        <span className="muted">Rows matched by</span>
        <select
          className="input"
          value={first}
          onChange={({ target }) => onChange(target.value ? [target.value, ...more] : [])}
        >
          {optionsBut(more)}
          <option value="">no key, only their cells</option>
        </select>
      </label>
      {more.map((name) => (
        <span key={name} className="row">
          <span className="clip">and {name}</span>
          <IconButton
            small
            icon={X}
            label={`Do not match by ${name}`}
            onClick={() => onChange(value.filter((other) => other !== name))}
          />
        </span>
      ))}
      {first && value.length < columns.length && (
        <select
          className="input further"
          aria-label="Match by a further column"
          value=""
          onChange={({ target }) => onChange([...value, target.value])}
        >
          <option value="">and…</option>
          {optionsBut(value)}
        </select>
      )}
    </div>
  );
}
