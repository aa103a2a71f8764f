import { randomUUID } from 'node:crypto';
import { mkdir, rename, writeFile } from 'node:fs/promises';
import { homedir } from 'node:os';
import { dirname, join } from 'node:path';
import type { Parsed, Result } from '@shared/contract';
import { LadingError } from '@shared/errors';
import { annexAdd } from '../../../annex/files';
import { initAnnex } from '../../../annex/init';
import { initRepository } from '../../../git/init';
import { addRemote } from '../../../git/remote';
import { stageInGit } from '../../../git/update-index';
import { type Dataset, datasetAt, openDataset, realPath } from '../../../model/dataset';
import { cloneDataset } from '../../../operations/clone/clone';
import { commitStaged } from '../../../operations/commit/commit';
import { stageSubdataset } from '../../../operations/commit/register';
import { getContent } from '../../../operations/get/get';
import { requireEmpty } from '../../../operations/install/staging';
import { inParallel } from '../../../runtime/parallel';
import { task, withTask } from '../../../runtime/task';
import { removeTree } from '../../../system/files';
import { analyse } from './analyse';
import { codeFiles } from './analysis';
import { sampleFiles } from './samples';
import { calibrationFiles, type Files, recordingFiles, studyFiles } from './study';

const NAME = 'bat-calls';

/** The demo must work before git knows the user's name. */
const AUTHOR = {
  GIT_AUTHOR_NAME: 'Lading demo',
  GIT_AUTHOR_EMAIL: 'demo@example.org',
  GIT_COMMITTER_NAME: 'Lading demo',
  GIT_COMMITTER_EMAIL: 'demo@example.org',
};

async function makeRepository(root: string, description: string, bare = false): Promise<void> {
  await mkdir(root, { recursive: true });
  await initRepository(root, { branch: 'main', bare });
  await initAnnex({ root }, description);
}

async function makeSource(root: string, files: Files, message: string): Promise<void> {
  await makeRepository(root, 'lab server');
  const all = {
    '.datalad/config': `[datalad "dataset"]\n\tid = ${randomUUID()}\n`,
    '.datalad/.gitattributes': 'config annex.largefiles=nothing\n',
    '.gitattributes':
      '* annex.backend=MD5E\n**/.git* annex.largefiles=nothing\n*.md annex.largefiles=nothing\n',
    ...files,
  };
  for (const [path, content] of Object.entries(all)) {
    await mkdir(dirname(join(root, path)), { recursive: true });
    await writeFile(join(root, path), content);
  }
  const dataset = openDataset(root);
  const own = Object.keys(all).filter((path) => path.startsWith('.'));
  await stageInGit(dataset, own);
  const data = Object.keys(all).filter((path) => !own.includes(path));
  for (const error of (await annexAdd(dataset, data)).values()) if (error) throw error;
  await commitStaged(dataset, message);
}

async function makeLabServer(root: string): Promise<void> {
  // Made side by side, which is quicker, and then moved into each other.
  const sources: [folder: string, files: Files, message: string][] = [
    [root, { ...studyFiles(), ...codeFiles(), ...sampleFiles() }, 'Add the tables and the code'],
    [`${root}-recordings`, recordingFiles(), 'Add the recordings'],
    [`${root}-calibration`, calibrationFiles(), 'Add the sweeps'],
  ];
  await inParallel(sources, (source) => makeSource(...source));
  const nest = async (parent: Dataset, name: string): Promise<Dataset> => {
    await rename(`${root}-${name}`, join(parent.root, name));
    return openDataset(join(parent.root, name));
  };
  const study = openDataset(root);
  const recordings = await nest(study, 'recordings');
  const calibration = await nest(recordings, 'calibration');
  for (const [parent, child] of [
    [recordings, calibration],
    [study, recordings],
  ] as const) {
    await stageSubdataset(parent, child);
    await commitStaged(parent, '[DATALAD] Added subdataset');
  }
  task().phase('Analysing the calls');
  await analyse(study);
}

async function addBackup(root: string, backup: string): Promise<void> {
  await makeRepository(backup, 'lab backup', true);
  await addRemote({ root }, 'lab-backup', backup);
}

async function build(folder: string, root: string): Promise<void> {
  const source = join(folder, 'lab-server', NAME);
  task().phase('Recording bats');
  await makeLabServer(source);
  await cloneDataset({ source, destination: root, description: 'this computer' });
  const [failure] = (
    await getContent({
      dataset: root,
      paths: ['tables', 'hearing', 'anatomy', 'recordings/ash', 'recordings/birch/day-10.wav'],
    })
  ).failures;
  if (failure) throw LadingError.from(failure);
  task().phase('Adding a sibling');
  await inParallel(['', 'recordings'], (path) =>
    addBackup(join(root, path), join(folder, 'lab-backup', `${path || NAME}.git`)),
  );
}

export async function makeDemo(params: Parsed<'app.demo'>): Promise<Result<'app.demo'>> {
  const folder = realPath(params.folder ?? join(homedir(), 'Lading demo'));
  const root = join(folder, NAME);
  if (datasetAt(root)) return { done: 0, skipped: 1, failures: [], dataset: root };
  await requireEmpty(folder);
  try {
    await withTask({ env: { ...task().env, ...AUTHOR } }, () => build(folder, root));
  } catch (error) {
    await removeTree(folder);
    throw error;
  }
  return { done: 1, skipped: 0, failures: [], notes: [`The demo is in ${folder}.`], dataset: root };
}
