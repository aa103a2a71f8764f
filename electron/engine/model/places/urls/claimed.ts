import { LadingError } from '@shared/errors';
import { shown } from '../../../system/http';
import { parseUrl } from '../../../system/http-address';
import type { Source } from './download';
import { openS3 } from './s3';
import type { UrlSession } from './session';
import { openHubImage } from './singularity-hub';
import { openWeb } from './web';

/** The URLs that the `datalad` remote reads. */
export const isClaimed = (url: string): boolean => /^(https?|s3|shub):\/\//.test(url);

export function claimedSource(session: UrlSession, url: string): Source {
  if (url.startsWith('s3:')) return { name: url, open: (headers) => openS3(session, url, headers) };
  if (url.startsWith('shub:')) return { name: url, open: (headers) => openHubImage(session, url, headers) };
  const parsed = parseUrl(url);
  if (parsed) return { name: shown(parsed), open: (headers) => openWeb(session, url, headers) };
  return {
    name: url,
    open: () => Promise.reject(new LadingError('bad-source', `${url} is not a valid address.`)),
  };
}
