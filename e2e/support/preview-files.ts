import { join } from 'node:path';
import { checkout } from './sandbox';
import { exec } from './tools';

/** Writes the named groups of `preview-files.py` into a folder. */
export const writePreviewFiles = (folder, ...groups) =>
  exec(folder, '/usr/bin/python3', [join(checkout, 'e2e/support/preview-files.py'), folder, ...groups]);
