import { mkdir } from 'node:fs/promises';
import { dirname, join } from 'node:path';
import { git } from '../../../git/git';
import { type Dataset, datasetId } from '../../../model/dataset';
import { expandPatterns } from '../../../model/runs/globs';
import { fillIn } from '../../../model/runs/placeholders';
import { formatRunMessage } from '../../../model/runs/record';
import { writeAtomically } from '../../../system/files';
import { analysisSteps, LATER_CHANGE } from './analysis';
import { recordingPaths } from './study';

/** These files go to git, so git-annex need not be started for each commit. */
const WITHOUT_ANNEX = ['process=', 'clean=', 'required=false'].flatMap((setting) => [
  '-c',
  `filter.annex.${setting}`,
]);

async function commit(study: Dataset, paths: string[], message: string): Promise<void> {
  await git(study, [...WITHOUT_ANNEX, 'add', '--', ...paths]);
  await git(study, [...WITHOUT_ANNEX, 'commit', '--quiet', '--no-verify', '--file=-'], { input: message });
}

/** Runs and records the demo's analysis. A whole `run.execute` for each step would make the demo ten times slower. */
export async function analyse(study: Dataset): Promise<void> {
  const dsid = await datasetId(study);
  for (const { message, cmd, inputs, outputs } of analysisSteps(recordingPaths)) {
    for (const output of outputs) await mkdir(dirname(join(study.root, output)), { recursive: true });
    const words = (await expandPatterns(study, '', inputs)).flatMap((expansion) => expansion.words);
    const command = fillIn(cmd, new Map(Object.entries({ inputs: words, outputs })));
    // Through git, which brings its own sh and awk to Windows.
    await git(study, ['-c', `alias.demo-step=!${command}`, 'demo-step']);
    const record = { chain: [], cmd, dsid, exit: 0, extra_inputs: [], inputs, outputs, pwd: '.' };
    await commit(study, outputs, formatRunMessage(message, record));
  }
  for (const [path, text] of Object.entries(LATER_CHANGE.files))
    await writeAtomically(join(study.root, path), text);
  await commit(study, Object.keys(LATER_CHANGE.files), LATER_CHANGE.message);
}
