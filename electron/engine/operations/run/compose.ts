import { isAbsolute, join, relative, sep } from 'node:path';
import type { Parsed } from '@shared/contract';
import { LadingError } from '@shared/errors';
import { cleanPath } from '@shared/paths';
import { escapeGlob } from '@shared/run-text';
import { hasWildcard } from '../../formats/glob-pattern';
import { inContainer } from '../../model/containers/call-format';
import { findContainer } from '../../model/containers/list';
import type { Dataset } from '../../model/dataset';
import { expandPattern } from '../../model/runs/globs';
import { BUILT_IN, toTemplate } from '../../model/runs/placeholders';
import { substitutionsOf } from '../../model/runs/settings';
import { type Step, withSettledPatterns } from '../../model/runs/step';
import { entryAt } from '../../system/files';

export type Draft = Pick<Parsed<'run.execute'>, 'cmd' | 'inputs' | 'outputs' | 'pwd' | 'container'>;

/** A record must hold in every clone, so an absolute path becomes relative, with `/`. A file called `[1]` means itself. */
async function portable(dataset: Dataset, folder: string, typed: string): Promise<string> {
  const cwd = join(dataset.root, folder);
  const pattern = (isAbsolute(typed) ? relative(cwd, typed) || '.' : typed).replaceAll(sep, '/');
  if (!hasWildcard(pattern)) return pattern;
  const { paths } = await expandPattern(dataset, folder, pattern);
  return paths.length === 0 && entryAt(join(cwd, pattern)) ? escapeGlob(pattern) : pattern;
}

/** The step that a record will hold for what the user typed, and the environment of its first run. */
export async function compose(
  dataset: Dataset,
  draft: Draft,
): Promise<{ step: Step; env: Record<string, string> }> {
  if (draft.cmd.trim() === '') throw new LadingError('bad-params', 'There is no command to run.');
  if (draft.cmd.includes('\0')) throw new LadingError('bad-params', 'The command holds a null character.');
  const substitutions = await substitutionsOf(dataset);
  const folder = cleanPath(draft.pwd ?? '');
  const patterns = (typed: string[] = []): Promise<string[]> =>
    Promise.all(
      typed
        .filter((pattern) => pattern !== '')
        .map(async (pattern) =>
          toTemplate(await portable(dataset, folder, pattern), [
            'inputs',
            'outputs',
            ...substitutions.keys(),
          ]),
        ),
    );
  const typed: Step = {
    cmd: toTemplate(draft.cmd, [...BUILT_IN, ...substitutions.keys()]),
    pwd: folder || '.',
    inputs: await patterns(draft.inputs),
    outputs: await patterns(draft.outputs),
    extraInputs: [],
  };
  const step = withSettledPatterns(typed, substitutions);
  if (draft.container === undefined) return { step, env: {} };
  const container = await findContainer(dataset, draft.container);
  return {
    step: { ...step, ...inContainer(container, step.cmd, folder) },
    env: { DATALAD_CONTAINER_NAME: container.name },
  };
}
