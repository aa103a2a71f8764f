import { join } from 'node:path';
import { entryAt } from '../../../system/files';
import type { PlaceRequest } from '../place';

const ANNEX_SETTINGS = [
  'web-options',
  'web-download-command',
  'http-headers',
  'http-headers-command',
  'bwlimit',
  'bwlimit-download',
  'security.allow-insecure-https',
];
const REMOTE_SETTINGS = ['web-options', 'bwlimit', 'bwlimit-download', 'start-command', 'stop-command'];

/** Whether it is a plain read, with no setting that changes how git-annex downloads. */
export function isUsualDownload({ dataset, config, sibling, side }: PlaceRequest): boolean {
  return (
    side === 'read' &&
    !ANNEX_SETTINGS.some((name) => config.get(`annex.${name}`)) &&
    !REMOTE_SETTINGS.some((name) => config.get(`remote.${sibling?.name ?? 'web'}.annex-${name}`)) &&
    !entryAt(join(dataset.commonDir, 'hooks', 'http-headers-annex'))
  );
}
