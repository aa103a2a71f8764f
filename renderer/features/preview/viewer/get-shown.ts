import type { Problem } from '@shared/errors';
import { applyFix } from '../../../engine/jobs';
import { type FileProps, services } from '../../../shell/feature';

/** What has to be got for a file that is not here. For a link, that is the file behind it. */
export const pathsToGet = (problem?: Problem): string[] =>
  (problem?.fix?.params as { paths?: string[] } | undefined)?.paths ?? [];

/** Gets the files that a page shows, given why each could not be read. */
export function getShown({ dataset, revision }: Omit<FileProps, 'path'>, problems: Problem[]): unknown {
  const paths = [...new Set(problems.flatMap(pathsToGet))];
  const fix = problems[0]?.fix;
  return revision && fix
    ? applyFix({ ...fix, params: { ...fix.params, paths } })
    : services['content.get']({ dataset, paths });
}
