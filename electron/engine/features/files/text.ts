import type { Parsed, Result } from '@shared/contract';
import { ignoredFiles } from '../../git/ls-files';
import { openDataset } from '../../model/dataset';
import { locateInstalled } from '../../model/locate';
import { lineEndsOf } from '../../operations/edit-text/editable-text';
import { readTextFile } from '../../operations/edit-text/read';
import { writeTextFile } from '../../operations/edit-text/write';
import { Tally } from '../../runtime/tally';

export async function readText({
  dataset,
  path,
}: Parsed<'files.readText'>): Promise<Result<'files.readText'>> {
  const file = await readTextFile(openDataset(dataset), path);
  const { text, version, encoding, bom, locked } = file;
  return { text, version, encoding, bom, lineEnds: lineEndsOf(file), locked };
}

export async function writeText({
  dataset,
  version: read = null,
  ...edit
}: Parsed<'files.writeText'>): Promise<Result<'files.writeText'>> {
  const top = openDataset(dataset);
  const tally = new Tally();
  const { version, changed, unlocked } = await writeTextFile(top, { ...edit, version: read });
  tally[changed ? 'done' : 'skipped']++;
  if (unlocked) tally.note(`${edit.path} was unlocked for the edit.`);
  const at = await locateInstalled(top, edit.path);
  if (read === null && (await ignoredFiles(at.dataset, [at.path])).length > 0)
    tally.note(`git ignores ${edit.path}, so it will not be saved.`);
  return { ...tally.report(), version };
}
