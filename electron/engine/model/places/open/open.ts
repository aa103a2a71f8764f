import type { ContentPlace, PlaceOpener, PlaceRequest } from '../place';

const OPENERS: PlaceOpener[] = [];

/** `null` where only git-annex can reach the content. The caller closes the place. */
export async function openPlace(request: PlaceRequest): Promise<ContentPlace | null> {
  if (!request.config.flag('lading.direct', true)) return null;
  for (const open of OPENERS) {
    const place = await open(request);
    if (place) return place;
  }
  return null;
}
