import { readUrlLogs } from '../../../annex/url-logs';
import { annexNetwork } from '../../network/network';
import { WEB_UUID } from '../../siblings/siblings';
import type { PlaceOpener } from '../place';
import { publicSource, urlPlace } from './url-place';
import { isUsualDownload } from './usual';

/** The URLs that git-annex's `web` remote has recorded. */
export const openWebUrls: PlaceOpener = async (request) => {
  const { dataset, config, holder, sibling, keys } = request;
  if (holder.uuid !== WEB_UUID || sibling || !isUsualDownload(request)) return null;
  // Further web remotes take their share of the URLs, by `urlinclude` and `urlexclude`.
  if (config.keys().some((key) => /^remote\..*\.annex-web$/.test(key))) return null;
  const network = annexNetwork(dataset, config, 'web');
  const logs = await readUrlLogs(dataset, keys);
  return urlPlace((key) => {
    const urls = (logs.get(key) ?? []).filter((url) => !url.startsWith(':'));
    const sources = urls.flatMap((url) => publicSource(network, url));
    // With one URL that only git-annex reads, the others could not prove that the content is gone.
    return sources.length === urls.length ? sources : [];
  });
};
