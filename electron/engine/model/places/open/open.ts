import type { ContentPlace, PlaceOpener, PlaceRequest } from '../place';
import { openRepositoryPlace } from '../stores/repository-place';
import { openRiaPlace } from '../stores/ria-place';
import { openPublicBucket } from '../urls/open-bucket';
import { openDataladRemote } from '../urls/open-datalad';
import { openHttpRepository } from '../urls/open-repository';
import { openWebUrls } from '../urls/open-web';

const OPENERS: PlaceOpener[] = [
  openRepositoryPlace,
  openRiaPlace,
  openWebUrls,
  openHttpRepository,
  openPublicBucket,
  openDataladRemote,
];

/** `null` where only git-annex can reach the content. The caller closes the place. */
export async function openPlace(request: PlaceRequest): Promise<ContentPlace | null> {
  if (!request.config.flag('lading.direct', true)) return null;
  for (const open of OPENERS) {
    const place = await open(request);
    if (place) return place;
  }
  return null;
}
