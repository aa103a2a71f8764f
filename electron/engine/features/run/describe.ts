import { join } from 'node:path';
import type { Parsed, Result } from '@shared/contract';
import { isWithin } from '@shared/paths';
import { quote } from '@shared/shell';
import { hasWildcard } from '../../formats/glob-pattern';
import { GITLINK } from '../../git/objects';
import { ifCommitsKnown } from '../../git/refs';
import { containersOf } from '../../model/containers/list';
import { type Dataset, datasetId, openDataset } from '../../model/dataset';
import { changedBy } from '../../model/runs/changed';
import { type Run, readRun, summarise } from '../../model/runs/list';
import { folderOf } from '../../model/runs/record';
import { belongsTo, planRerun } from '../../model/runs/rerun-plan';
import { substitutionsOf } from '../../model/runs/settings';
import { expandCommand, type Substitutions } from '../../model/runs/step';
import { matchNow } from './preview';

const FILES_LISTED = 500;

/** The command as it would run now; as recorded, if it cannot be expanded. */
async function commandOf(dataset: Dataset, { record }: Run, substitutions: Substitutions): Promise<string> {
  try {
    return expandCommand(dataset, record, await matchNow(dataset, record, substitutions));
  } catch {
    return record.cmd;
  }
}

/** A record does not name its container, only the image: the first of its extra inputs. */
async function containerOf(dataset: Dataset, { record }: Run): Promise<Result<'run.show'>['container']> {
  const [first] = record.extraInputs;
  if (first === undefined) return null;
  const image = join(record.pwd, first).replaceAll('\\', '/');
  const known = (await containersOf(dataset, (path) => isWithin(image, path))).find(
    (container) => container.image === image,
  );
  return { name: known?.name ?? /environments\/([^/]+)\/image$/.exec(image)?.[1] ?? null, image };
}

export async function showRun(params: Parsed<'run.show'>): Promise<Result<'run.show'>> {
  const dataset = openDataset(params.dataset);
  const run = await readRun(dataset, params.revision);
  const [expanded, container, changed, id] = await Promise.all([
    commandOf(dataset, run, await substitutionsOf(dataset)),
    containerOf(dataset, run),
    // A shallow clone lacks the parent.
    ifCommitsKnown(dataset, run.parents, () => changedBy(dataset, run)).then((files) => files ?? []),
    datasetId(dataset),
  ]);
  return {
    ...summarise(run),
    expanded,
    globbed: [...run.record.inputs, ...run.record.outputs].some(hasWildcard),
    container,
    foreign: !belongsTo(id, run),
    changed: changed
      .slice(0, FILES_LISTED)
      .map(({ path, state, mode }) => ({ path, state, subdataset: mode === GITLINK })),
    changedCount: changed.length,
  };
}

export async function describePlan(params: Parsed<'run.plan'>): Promise<Result<'run.plan'>> {
  const dataset = openDataset(params.dataset);
  const { moves, onto } = await planRerun(dataset, params);
  const substitutions = await substitutionsOf(dataset);
  const steps: Result<'run.plan'>['steps'] = [];
  for (const move of moves) {
    const { commit, author, message } = move.commit;
    const details = move.action === 'run' && {
      command: await commandOf(dataset, move.commit, substitutions),
      pwd: move.commit.record.pwd,
    };
    steps.push({ action: move.action, commit, author, message, ...details });
  }
  return { onto, steps };
}

const comment = (text: string): string => text.replace(/^/gm, '# ');

export async function exportScript(params: Parsed<'run.script'>): Promise<Result<'run.script'>> {
  const dataset = openDataset(params.dataset);
  const substitutions = await substitutionsOf(dataset);
  const parts = [
    '#!/bin/sh\n# Run this at the top of the dataset, with the inputs here and the outputs unlocked.',
  ];
  for (const move of (await planRerun(dataset, params)).moves) {
    if (move.action !== 'run') continue;
    const { record, message, commit } = move.commit;
    const command = expandCommand(dataset, record, {
      ...(await matchNow(dataset, record, substitutions)),
      tmpdir: '$TMPDIR',
    });
    const folder = folderOf(record);
    const setUp = [
      ...(folder ? [`cd ${quote(`./${folder}`)} || exit`] : []),
      ...(record.cmd.includes('{tmpdir}') ? ['TMPDIR=$(mktemp -d)'] : []),
    ];
    // A subshell for each, since each had a shell of its own: a `cd` or an `exit` must not reach the next.
    const end = record.exit ? `) || [ $? -eq ${record.exit} ]` : ') || exit';
    parts.push([comment(message), `# (record: ${commit})`, '(', ...setUp, command, end].join('\n'));
  }
  return { script: `${parts.join('\n\n')}\n` };
}
