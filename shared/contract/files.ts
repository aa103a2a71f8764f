import * as z from 'zod';
import { plural } from '../format';
import { baseName, lastName, parentPath } from '../paths';
import { dataset, path, paths, report, subject } from './common';
import { job, query } from './method';

function titleOfMoves(moves: { from: string; to: string }[]): string {
  const [only] = moves;
  if (!only || moves.length > 1) return `Move ${plural(moves.length, 'item')}`;
  return parentPath(only.from) === parentPath(only.to)
    ? `Rename ${baseName(only.from)} to ${baseName(only.to)}`
    : `Move ${baseName(only.from)}`;
}

/** The largest file that is edited in place. */
export const EDITABLE_BYTES = 1_000_000;

export const filesMethods = {
  'files.readText': query(
    'A text file of up to 1 MB, for `files.writeText`. Where there is none yet, the text is empty.',
    { dataset, path },
    z.object({
      text: z.string().describe('With a line feed for every line end, and no byte order mark'),
      version: z.string().nullable().describe('Stands for its bytes; `null` if there is no such file'),
      encoding: z.string(),
      bom: z.boolean(),
      lineEnds: z.enum(['lf', 'crlf', 'cr', 'mixed']),
      locked: z.boolean(),
    }),
  ),
  'files.writeText': job(
    'Makes or rewrites a text file of up to 1 MB, unsaved. It keeps encoding, line ends and mode, and unlocks a locked file first.',
    {
      dataset,
      path,
      text: z.string(),
      version: z
        .string()
        .nullable()
        .optional()
        .describe(
          'From `files.readText`: a file that has changed since is refused. Without it, the file must be new',
        ),
      utf8: z.boolean().optional().describe('Write UTF-8, whatever encoding the file has'),
    },
    report.extend({ version: z.string() }),
    (p) => ({ title: `${p.version ? 'Edit' : 'Make'} ${baseName(p.path)}` }),
  ),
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
