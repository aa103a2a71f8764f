import { join } from 'node:path';
import { LadingError } from '@shared/errors';
import { escapeBraces } from '@shared/run-text';
import { requireShort } from '../../formats/glob-pattern';
import type { Dataset } from '../dataset';
import type { Expansion } from './globs';
import { fillIn, fillInIfValid, quoteHere } from './placeholders';
import { folderOf, type RunRecord } from './record';

const MOST_PATTERNS = 1_000_000;

/** What a record says to do. */
export type Step = Pick<RunRecord, 'cmd' | 'pwd' | 'inputs' | 'outputs' | 'extraInputs'>;

export type Substitutions = ReadonlyMap<string, string>;
type Role = 'inputs' | 'outputs' | 'extraInputs';

/** A step's patterns with their own placeholders filled in. `{inputs}` alone stands for the whole list. */
export function patternsOf(step: Step, role: Role, substitutions: Substitutions): string[] {
  const lists = { inputs: step.inputs, outputs: step.outputs, extra_inputs: step.extraInputs };
  const values = new Map<string, string | string[]>([...substitutions, ...Object.entries(lists)]);
  let count = 0;
  return step[role].flatMap((pattern) => {
    const whole = values.get(/^\{(\w+)\}$/.exec(pattern)?.[1] ?? '');
    count += Array.isArray(whole) ? whole.length : 1;
    if (count > MOST_PATTERNS)
      throw new LadingError('too-large', 'This run names more than a million inputs or outputs.');
    return Array.isArray(whole) ? whole : [requireShort(fillInIfValid(pattern, values))];
  });
}

/** DataLad records patterns with their placeholders filled in, and formats them once more on a rerun. */
export function withSettledPatterns(step: Step, substitutions: Substitutions): Step {
  const settle = (role: Role): string[] => patternsOf(step, role, substitutions).map(escapeBraces);
  return {
    ...step,
    inputs: settle('inputs'),
    outputs: settle('outputs'),
    extraInputs: settle('extraInputs'),
  };
}

export interface Filling {
  inputs: Pick<Expansion, 'words'>[];
  outputs: Pick<Expansion, 'words'>[];
  substitutions: Substitutions;
  /** Left as a placeholder where the command is only shown. */
  tmpdir?: string;
}

export function expandCommand(dataset: Dataset, step: Pick<Step, 'cmd' | 'pwd'>, filling: Filling): string {
  const quoted = (list: Filling['inputs']): string[] => list.flatMap(({ words }) => words.map(quoteHere));
  return fillIn(
    step.cmd,
    new Map<string, string | string[]>([
      ...filling.substitutions,
      ['inputs', quoted(filling.inputs)],
      ['outputs', quoted(filling.outputs)],
      ['pwd', join(dataset.root, folderOf(step))],
      ['dspath', dataset.root],
      ['tmpdir', filling.tmpdir ?? '{tmpdir}'],
    ]),
  );
}

/** Names an unknown placeholder before anything is got. An index can only be checked once the globs are expanded. */
export function checkPlaceholders(dataset: Dataset, step: Step, substitutions: Substitutions): void {
  const cmd = step.cmd.replace(/\{(inputs|outputs)\[\d+\]\}/g, '{$1}');
  expandCommand(dataset, { ...step, cmd }, { inputs: [], outputs: [], substitutions });
}
