import type { IncomingMessage } from 'node:http';
import { LadingError } from '@shared/errors';
import { type RequestHeaders, shortText } from '../../../system/http';
import { HUB_API_SETTING } from '../../download-settings';
import type { UrlSession } from './session';
import { openWeb } from './web';

const HUB_API = 'https://singularity-hub.org/api/container/';

function imageUrl(description: string, address: string): string {
  try {
    return new URL(JSON.parse(description).image).href;
  } catch {
    throw new LadingError('not-available', `Singularity Hub names no image for ${address}.`);
  }
}

/** GETs the image behind `shub://name`, which the hub's API says where to find. */
export async function openHubImage(
  session: UrlSession,
  address: string,
  headers: RequestHeaders,
): Promise<IncomingMessage> {
  const about = await openWeb(
    session,
    (session.setting(HUB_API_SETTING) ?? HUB_API) + address.slice('shub://'.length),
    {},
  );
  if (about.statusCode !== 200) return about;
  return openWeb(session, imageUrl(await shortText(about), address), headers);
}
