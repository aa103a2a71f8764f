import { existsSync } from 'node:fs';
import { folderNameFor } from '@shared/address';
import { publicDataset, type Resolved, refuseUnknownPage } from '@shared/pasted';
import { parseRiaSource } from '@shared/ria';
import type { Config } from '../../git/config';
import { applyInsteadOf } from '../../git/instead-of';
import { realPath } from '../../model/dataset';
import { substitute } from './rewrite';
import { addressesOf, requireShort } from './sources';

/** The endings that git tries on a local path. */
const ENDINGS = ['', '.git', '.bundle'];

/** Whether a text has a meaning on this machine already: as a path, or by one of the user's rewrites. */
function isOwnName(settings: Config, text: string, destination?: string): boolean {
  // Rewrites of these hosts are meant for their repositories, and so apply after a page has been resolved.
  if (/^https?:\/\/(www\.)?(github\.com|gin\.g-node\.org)\//i.test(text)) return false;
  const isPath = ENDINGS.some((end) => existsSync(text + end) && realPath(text + end) !== destination);
  return isPath || applyInsteadOf(settings, text) !== text || !substitute(settings, text).includes(text);
}

/** What to clone for the text that a user pasted. A clone's own `destination` is never taken for its source. */
export function resolveSource(settings: Config, text: string, destination?: string): Resolved {
  requireShort(text);
  if (!isOwnName(settings, text, destination)) {
    const known = publicDataset(text);
    if (known) return known;
    refuseUnknownPage(text);
  }
  // Refuses what is no address at all.
  addressesOf(settings, text);
  const version = text.startsWith('ria+') ? parseRiaSource(text).version : undefined;
  return { source: text, name: folderNameFor(text), version: version ?? null };
}
