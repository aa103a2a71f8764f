import * as z from 'zod';
import { plural } from '../format';
import { baseName, lastName, parentPath } from '../paths';
import { dataset, path, paths, report, subject } from './common';
import { job } from './method';

function titleOfMoves(moves: { from: string; to: string }[]): string {
  const [only] = moves;
  if (!only || moves.length > 1) return `Move ${plural(moves.length, 'item')}`;
  return parentPath(only.from) === parentPath(only.to)
    ? `Rename ${baseName(only.from)} to ${baseName(only.to)}`
    : `Move ${baseName(only.from)}`;
}

export const filesMethods = {
  'files.add': job(
    'Copies files and folders into a folder of the dataset, unsaved.',
    {
      dataset,
      sources: z.array(z.string().min(1)).describe('File system paths'),
      folder: path.optional(),
      replace: z.boolean().optional().describe('Discard files of the same name'),
    },
    report,
    (p) => ({
      title: `Add ${p.sources.length === 1 ? lastName(p.sources[0] ?? '') : plural(p.sources.length, 'item')}`,
    }),
  ),
  'files.move': job(
    'Renames or moves files, folders and subdatasets, unsaved. `to` is the whole new path.',
    { dataset, moves: z.array(z.strictObject({ from: path, to: path })) },
    report,
    ({ moves }) => ({ title: titleOfMoves(moves) }),
  ),
  'files.takeOver': job(
    'Replaces unsaved files that another user owns with equal copies of your own, which git-annex can write-protect.',
    { dataset, paths: paths.optional() },
    report,
    (p) => ({ title: `Take over other users' files in ${subject(p)}` }),
  ),
  'files.delete': job(
    'Deletes files and folders, unsaved. They are kept until `changes.forget`.',
    { dataset, paths },
    report,
    (p) => ({ title: `Delete ${subject(p)}` }),
  ),
};
