import { isOpaque } from '../../../annex/remote-log';
import { readUrlLogs } from '../../../annex/url-logs';
import { askOperation } from '../../../system/login-link';
import { datasetNetwork } from '../../network/network';
import type { PlaceOpener } from '../place';
import { urlPlace } from './url-place';
import { isUsualDownload } from './usual';

/** The `datalad` remote, with the providers and the logins that it has as a program. */
export const openDataladRemote: PlaceOpener = async (request) => {
  const { dataset, config, sibling, keys } = request;
  const special = sibling?.special;
  if (special?.type !== 'datalad' || isOpaque(special) || special.settings.chunk) return null;
  if (!isUsualDownload(request)) return null;
  const [{ claimedSource, isClaimed }, { readProviders }, { UrlSession }, logs] = await Promise.all([
    import('./claimed'),
    import('./providers'),
    import('./session'),
    readUrlLogs(dataset, keys),
  ]);
  const network = datasetNetwork(dataset, config, sibling?.name);
  const session = new UrlSession(config, readProviders(dataset.root), network, askOperation);
  return urlPlace((key) => {
    const urls = logs.get(key) ?? [];
    const claimed = new Set(urls.map((url) => url.replace(/^:/, '')).filter(isClaimed));
    return [...claimed].map((url) => claimedSource(session, url));
  });
};
