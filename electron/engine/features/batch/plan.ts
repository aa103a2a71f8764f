import type { Parsed, Result } from '@shared/contract';
import { plural } from '@shared/format';
import { openDataset } from '../../model/dataset';
import { runSettings, substitutionsIn } from '../../model/runs/settings';
import { expandCommand, patternsOf } from '../../model/runs/step';
import { stepFor } from '../../operations/batch/item';
import { planBatch } from '../../operations/batch/plan';

const JOBS_SHOWN = 200;

export async function describeBatch(work: Parsed<'batch.plan'>): Promise<Result<'batch.plan'>> {
  const dataset = openDataset(work.dataset);
  const { task, items, notInstalled, rowsOf } = await planBatch(dataset, work);
  const substitutions = substitutionsIn(await runSettings(dataset));
  const first = items.slice(0, JOBS_SHOWN).map((item) => {
    if (task.kind === 'import')
      return { item, command: `import ${plural(rowsOf?.get(item) ?? 0, 'row')}`, inputs: [], outputs: [] };
    const step = stepFor(task.step, item);
    const inputs = patternsOf(step, 'inputs', substitutions);
    const outputs = patternsOf(step, 'outputs', substitutions);
    // Globs stay as they are: their files may lie in subdatasets that only the job installs.
    const words = (patterns: string[]): { words: string[] }[] => [{ words: patterns }];
    try {
      return {
        item,
        command: expandCommand(dataset, step, {
          inputs: words(inputs),
          outputs: words(outputs),
          substitutions,
        }),
        inputs,
        outputs,
      };
    } catch {
      return { item, command: step.cmd, inputs, outputs };
    }
  });
  return { total: items.length, first, notInstalled };
}
