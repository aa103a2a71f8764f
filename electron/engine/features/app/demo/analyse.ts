import { mkdir } from 'node:fs/promises';
import { dirname, join } from 'node:path';
import { commitIndex } from '../../../git/commit';
import { envWithoutFilters } from '../../../git/no-filters';
import { stageInGit } from '../../../git/update-index';
import { runInGitShell } from '../../../git/work-tree';
import { type Dataset, datasetId } from '../../../model/dataset';
import { expandPatterns } from '../../../model/runs/globs';
import { fillIn } from '../../../model/runs/placeholders';
import { formatRunMessage } from '../../../model/runs/record';
import { writeAtomically } from '../../../system/files';
import { analysisSteps, LATER_CHANGE } from './analysis';
import { recordingPaths } from './study';

/** These files go to git, so git-annex need not be started for each commit. */
async function commit(study: Dataset, paths: string[], message: string): Promise<void> {
  await stageInGit(study, paths);
  await commitIndex(study, message, { skipHooks: true, env: await envWithoutFilters(study) });
}

/** Runs and records the demo's analysis. A whole `run.execute` for each step would make the demo ten times slower. */
export async function analyse(study: Dataset): Promise<void> {
  const dsid = await datasetId(study);
  for (const { message, cmd, inputs, outputs } of analysisSteps(recordingPaths)) {
    for (const output of outputs) await mkdir(dirname(join(study.root, output)), { recursive: true });
    const words = (await expandPatterns(study, '', inputs)).flatMap((expansion) => expansion.words);
    const command = fillIn(cmd, new Map(Object.entries({ inputs: words, outputs })));
    await runInGitShell(study, command);
    const record = { chain: [], cmd, dsid, exit: 0, extra_inputs: [], inputs, outputs, pwd: '.' };
    await commit(study, outputs, formatRunMessage(message, record));
  }
  for (const [path, text] of Object.entries(LATER_CHANGE.files))
    await writeAtomically(join(study.root, path), text);
  await commit(study, Object.keys(LATER_CHANGE.files), LATER_CHANGE.message);
}
