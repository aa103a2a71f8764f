import { tuningOf } from '../../../annex/branch';
import { objectLocations } from '../../../annex/tuning';
import { ifItHasHelpers } from '../../../git/credential';
import { applyInsteadOf } from '../../../git/instead-of';
import { discard, shown } from '../../../system/http';
import { parseUrl, urlBelow } from '../../../system/http-address';
import { hasRawBytes } from '../../../system/raw-bytes';
import { annexNetwork } from '../../network/network';
import { WebStore } from '../../ria/web-store';
import type { PlaceOpener } from '../place';
import type { Source } from './download';
import { urlPlace } from './url-place';
import { isUsualDownload } from './usual';

/** Settings of a git remote whose content travels by another protocol. */
const OTHER_PROTOCOLS = ['annexurl', 'annex-git-lfs', 'annex-gcrypt', 'annex-proxied-by', 'annex-cluster'];
/** A bucket that may not be listed answers 403 for a file that it lacks. */
const NOT_THERE = [403, 404, 410];
const [MIXED, LOWER] = [0, 1];

/** A git-annex repository whose files a web server or a forge serves. */
export const openHttpRepository: PlaceOpener = async (request) => {
  const { dataset, config, sibling } = request;
  if (sibling?.address.kind !== 'http' || (sibling.special?.type ?? 'git') !== 'git') return null;
  if (!isUsualDownload(request) || OTHER_PROTOCOLS.some((name) => sibling.settings[name])) return null;
  const base = applyInsteadOf(config, sibling.address.url);
  const root = /^https?:\/\/[^?#]*$/.test(base) && parseUrl(base);
  if (!root) return null;
  const network = annexNetwork(dataset, config, sibling.name);
  const server = new WebStore(undefined, network, ifItHasHelpers(dataset, config));
  const { objecthash1, objecthashlower } = await tuningOf(dataset);
  const hasWorkTree = sibling.settings['annex-bare'] === 'false' || /\/\.git\/*$/.test(base);
  /** The layout in which a key was last found. The other is tried only for a key that is not there. */
  let likely = hasWorkTree && !objecthashlower ? MIXED : LOWER;

  const sourceOf = (key: string): Source => ({
    name: shown(root),
    async open(headers) {
      const paths = objectLocations(key).slice(objecthash1 ? 2 : 0);
      const ask = async (layout: number): ReturnType<Source['open']> => {
        const response = await server.open(
          new URL(urlBelow(base, `annex/objects/${paths[layout]}`)),
          headers,
        );
        if ((response.statusCode ?? 0) < 300) likely = layout;
        return response;
      };
      const tried = likely;
      const first = await ask(tried);
      if (!NOT_THERE.includes(first.statusCode ?? 0)) return first;
      discard(first);
      const second = await ask(tried === MIXED ? LOWER : MIXED);
      if (first.statusCode !== 403 || !NOT_THERE.includes(second.statusCode ?? 0)) return second;
      discard(second);
      return first;
    },
  });
  return urlPlace((key) => (hasRawBytes(key) ? [] : [sourceOf(key)]));
};
