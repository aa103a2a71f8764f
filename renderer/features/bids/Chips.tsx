import { formatNumber } from '@shared/format';
import { Check } from 'lucide-react';
import { type ReactNode, useState } from 'react';
import { SearchBox } from '../../ui/fields';

export interface Chip {
  value: string;
  count: number;
  /** What the count counts. */
  about: string;
}

interface Props {
  label: string;
  chips: Chip[];
  chosen: string[];
  /** For values that are numbers themselves. */
  hideCounts?: boolean;
  onToggle(value: string): void;
}

export const FEW = 16;
const MOST = 400;

/** Values to pick from. Of many, those with nothing to give are left out, and the others wait behind a button. */
export function Chips({ label, chips, chosen, hideCounts, onToggle }: Props): ReactNode {
  const [sought, setSought] = useState<string>();
  const known = new Set(chips.map(({ value }) => value));
  // A saved selection may name what this version does not have, and it must be possible to take that back.
  const all = [
    ...chosen
      .filter((value) => !known.has(value))
      .map((value) => ({ value, count: 0, about: 'Not in this dataset' })),
    ...chips,
  ];
  const offered =
    all.length <= FEW
      ? all
      : all.filter(({ value, count }) =>
          sought ? value.toLowerCase().includes(sought.toLowerCase()) : count > 0,
        );
  const first = new Set(offered.slice(0, sought === undefined ? FEW : MOST));
  const shown = all.filter((chip) => first.has(chip) || chosen.includes(chip.value));
  const more = offered.filter((chip) => !first.has(chip) && !chosen.includes(chip.value)).length;
  return (
    <>
      {sought !== undefined && (
        <SearchBox label={`Find among ${label.toLowerCase()}`} value={sought} onChange={setSought} />
      )}
      <fieldset className="chips" aria-label={label}>
        {shown.map(({ value, count, about }) => (
          <button
            type="button"
            key={value}
            className="chip"
            title={about}
            aria-pressed={chosen.includes(value)}
            data-empty={count === 0}
            onClick={() => onToggle(value)}
          >
            {chosen.includes(value) && <Check aria-hidden />}
            <span className="clip">{value}</span>{' '}
            {!hideCounts && <span className="muted numeric">{formatNumber(count)}</span>}
          </button>
        ))}
        {shown.length === 0 && <span className="muted small">None</span>}
        {more > 0 &&
          (sought === undefined ? (
            <button type="button" className="link small" onClick={() => setSought('')}>
              {formatNumber(more)} more…
            </button>
          ) : (
            <span className="muted small">and {formatNumber(more)} more</span>
          ))}
      </fieldset>
    </>
  );
}
