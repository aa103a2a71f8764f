import type { Result } from '@shared/contract';
import type { ParticipantColumn, ParticipantTest } from '@shared/contract/bids';
import { isDecimal } from '@shared/decimal';
import { plural } from '@shared/format';
import { ROW_OPERATORS, type RowOperator } from '@shared/row-test';
import { X } from 'lucide-react';
import type { ReactNode } from 'react';
import { IconButton } from '../../ui/Button';
import { Section } from '../../ui/layout';
import { ProblemNotice } from '../../ui/status';
import { Chips } from './Chips';
import { changeFilter, toggled, useFilter } from './store';

const SIGNS: Record<RowOperator, string> = { '=': '=', '!=': '≠', '<': '<', '<=': '≤', '>': '>', '>=': '≥' };

interface TestProps {
  test: ParticipantTest;
  column?: ParticipantColumn;
  onChange(test: ParticipantTest | null): void;
}

function hintFor({ test, column }: TestProps): string | false {
  const value = test.value.trim();
  const isText = !!column?.range && value !== '' && value !== 'n/a' && !isDecimal(value);
  return isText && `“${value}” is not a number, so it is compared as text.`;
}

function Test(props: TestProps): ReactNode {
  const { test, column, onChange } = props;
  const name = test.column;
  const values = test.op === '=' && column?.values;
  const picked = [test.value, ...(test.or ?? [])].filter(Boolean);
  const pick = (one: string): void => {
    const [value = '', ...or] = toggled(picked, one);
    onChange({ ...test, value, or });
  };
  const hint = hintFor(props);
  return (
    <div className="stack tight">
      <div className="row">
        <strong className="grow clip" title={name}>
          {name}
        </strong>
        {!values && (
          <>
            <select
              className="input bids-sign"
              aria-label={`How to compare ${name}`}
              value={test.op}
              onChange={({ target }) => onChange({ ...test, op: target.value as RowOperator })}
            >
              {ROW_OPERATORS.map((op) => (
                <option key={op} value={op}>
                  {SIGNS[op]}
                </option>
              ))}
            </select>
            <input
              className="input bids-value"
              aria-label={`Value of ${name}`}
              placeholder={column?.range?.join(' to ')}
              value={test.value}
              onChange={({ target }) => onChange({ ...test, value: target.value, or: [] })}
            />
          </>
        )}
        <IconButton small icon={X} label={`Remove the test of ${name}`} onClick={() => onChange(null)} />
      </div>
      {values && (
        <Chips
          label={name}
          chips={values.map(({ value, subjects }) => ({
            value,
            count: subjects,
            about: plural(subjects, 'subject'),
          }))}
          chosen={picked}
          onToggle={pick}
        />
      )}
      {hint && <p className="tone-warn small">{hint}</p>}
    </div>
  );
}

/** The tests of `participants.tsv`. They stay when the table cannot be read, so that one can be taken back. */
export function Participants({ counted }: { counted?: Result<'bids.facets'> }): ReactNode {
  const where = useFilter(({ filter }) => filter.where) ?? [];
  const { participants, participantsProblem } = counted ?? {};
  if (!participants && !participantsProblem && where.length === 0) return null;
  const columns = participants?.columns ?? [];
  const columnOf = (name: string): ParticipantColumn | undefined => columns.find((one) => one.name === name);
  const add = (column: string): void =>
    changeFilter({ where: [...where, { column, op: columnOf(column)?.range ? '<' : '=', value: '' }] });
  return (
    <Section title="Participants">
      {where.map((test, index) => (
        <Test
          // biome-ignore lint/suspicious/noArrayIndexKey: a column can be tested twice, as an age is from both sides
          key={index}
          test={test}
          column={columnOf(test.column)}
          onChange={(changed) =>
            changeFilter({ where: where.flatMap((one, at) => (at === index ? (changed ?? []) : one)) })
          }
        />
      ))}
      {participantsProblem && <ProblemNotice problem={participantsProblem} />}
      {participants && (
        <select
          className="input"
          aria-label="Filter by a column"
          value=""
          onChange={({ target }) => add(target.value)}
        >
          <option value="" disabled>
            Filter by a column…
          </option>
          {columns.map(({ name }) => (
            <option key={name}>{name}</option>
          ))}
        </select>
      )}
      {participants?.notes.map((note) => (
        <p key={note} className="tone-warn small">
          {note}
        </p>
      ))}
    </Section>
  );
}
