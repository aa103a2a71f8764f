import { statSync } from 'node:fs';
import { hasCode } from '@shared/errors';

/** Whether a sibling's folder is there. A disk that is not plugged in is `missing`. Links are followed. */
export function folderState(path: string): 'present' | 'missing' | 'unreadable' {
  try {
    statSync(path);
    return 'present';
  } catch (error) {
    return hasCode(error, 'ENOENT', 'ENOTDIR') ? 'missing' : 'unreadable';
  }
}
