import { plural } from '@shared/format';
import type { ReactNode } from 'react';
import { Notice } from '../ui/status';

/** Stands under a total that had to leave files out. */
export function UnknownSizes({ files }: { files: number }): ReactNode {
  return (
    files > 0 && (
      <Notice tone="warn">The size of {plural(files, 'file')} is not known, and is not counted.</Notice>
    )
  );
}
