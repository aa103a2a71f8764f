import type { Parsed, Result } from '@shared/contract';
import type { Match } from '@shared/contract/run';
import { toProblem } from '@shared/errors';
import { forThisMachine, usesAdapter } from '../../model/containers/runtimes';
import { type Dataset, openDataset } from '../../model/dataset';
import { type Expansion, expandPatterns } from '../../model/runs/globs';
import { folderOf } from '../../model/runs/record';
import { substitutionsOf } from '../../model/runs/settings';
import {
  expandCommand,
  type Filling,
  patternsOf,
  type Step,
  type Substitutions,
} from '../../model/runs/step';
import { compose } from '../../operations/run/compose';

/** What a step's patterns match in the work tree now. */
export async function matchNow(
  dataset: Dataset,
  step: Step,
  substitutions: Substitutions,
): Promise<Filling & { inputs: Expansion[]; outputs: Expansion[] }> {
  const expand = (role: 'inputs' | 'outputs'): Promise<Expansion[]> =>
    expandPatterns(dataset, folderOf(step), patternsOf(step, role, substitutions));
  return { inputs: await expand('inputs'), outputs: await expand('outputs'), substitutions };
}

const toMatch = ({ pattern, paths, notInstalled }: Expansion): Match => ({
  pattern,
  count: paths.length,
  notInstalled: notInstalled.length > 0,
});

export async function previewRun(params: Parsed<'run.preview'>): Promise<Result<'run.preview'>> {
  const dataset = openDataset(params.dataset);
  const preview: Result<'run.preview'> = { command: null, inputs: [], outputs: [] };
  try {
    const { step } = await compose(dataset, params);
    const filling = await matchNow(dataset, step, await substitutionsOf(dataset));
    preview.inputs = filling.inputs.map(toMatch);
    preview.outputs = filling.outputs.map(toMatch);
    if (usesAdapter(step.cmd) && step.pwd !== '.')
      preview.warning =
        'The container sees this folder only, so it cannot read annexed files. Run from the top.';
    const unmatched = preview.inputs.find(({ count, notInstalled }) => count === 0 && !notInstalled);
    if (unmatched)
      preview.problem = {
        code: 'input-missing',
        message: `The input "${unmatched.pattern}" matches no file.`,
      };
    // An index may name a match that only shows once a subdataset is installed.
    const partial = preview.inputs.some(({ notInstalled }) => notInstalled);
    const cmd = partial ? step.cmd.replace(/\{inputs\[\d+\]\}/g, '{$&}') : step.cmd;
    preview.command = expandCommand(dataset, { ...step, cmd }, filling);
    forThisMachine(step.cmd);
  } catch (error) {
    preview.problem ??= toProblem(error);
  }
  return preview;
}
