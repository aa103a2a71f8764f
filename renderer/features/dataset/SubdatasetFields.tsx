import type { ReactNode } from 'react';
import { Checkbox, Select } from '../../ui/fields';

interface Values {
  recursive: boolean;
  /** '' for every level. */
  depth: string;
  withContent: boolean;
}

const DEPTHS: Record<string, string> = {
  '': 'All',
  1: 'One',
  2: 'Two',
  3: 'Three',
};

export function depthOf({ depth }: Values): number | undefined {
  return depth === '' ? undefined : Number(depth);
}

function hintFor({ withContent, recursive }: Values): string {
  if (!withContent) return 'Otherwise only names and sizes arrive, and you get files as you need them.';
  return recursive
    ? 'That of the subdatasets too.'
    : 'Without that of the subdatasets that are left out above.';
}

export function SubdatasetFields({
  label,
  values,
  set,
}: {
  label: string;
  values: Values;
  set(changes: Partial<Values>): void;
}): ReactNode {
  return (
    <>
      <Checkbox label={label} value={values.recursive} onChange={(recursive) => set({ recursive })} />
      {values.recursive && (
        <Select
          label="Levels of subdatasets"
          options={DEPTHS}
          value={values.depth}
          onChange={(depth) => set({ depth })}
        />
      )}
      <Checkbox
        label="Get all content now"
        hint={hintFor(values)}
        value={values.withContent}
        onChange={(withContent) => set({ withContent, ...(withContent && { recursive: true }) })}
      />
    </>
  );
}
