import type { SpecialRemote } from '../../../annex/remote-log';
import { readUrlLogs } from '../../../annex/url-logs';
import { annexNetwork } from '../../network/network';
import { isEnabled, WEB_UUID } from '../../siblings/siblings';
import type { PlaceOpener } from '../place';
import { publicSource, urlPlace } from './url-place';
import { isUsualDownload } from './usual';

type UrlTest = (url: string) => boolean;

/** Text with `*` in it, in any case of letters. It takes one pass, whatever a dataset has put there. */
function matches(glob: string, url: string): boolean {
  const [first = '', ...parts] = glob.toLowerCase().split('*');
  const [text, last] = [url.toLowerCase(), parts.pop()];
  if (last === undefined) return text === first;
  let at = text.startsWith(first) ? first.length : -1;
  for (const part of parts) {
    const found = at < 0 ? -1 : text.indexOf(part, at);
    at = found < 0 ? -1 : found + part.length;
  }
  return at >= 0 && text.length - last.length >= at && text.endsWith(last);
}

/** The URLs that a further web remote takes. `null` if its patterns have more than stars, or if it has none. */
function shareOf(remote: SpecialRemote | undefined): UrlTest | null {
  const { urlinclude, urlexclude } = remote?.settings ?? {};
  if ((!urlinclude && !urlexclude) || /[?[\\]/.test(`${urlinclude}${urlexclude}`)) return null;
  return (url) => matches(urlinclude || '*', url) && !(urlexclude && matches(urlexclude, url));
}

/**
 * The URLs that git-annex's `web` remote has recorded. Further web remotes take their share of them, as DANDI's does to
 * spare its API. Where such a one is not enabled, its URLs come last.
 */
export const openWebUrls: PlaceOpener = async (request) => {
  const { dataset, config, holder, sibling, keys } = request;
  const isWeb = sibling ? sibling.special?.type === 'web' : holder.uuid === WEB_UUID;
  if (!isWeb || !isUsualDownload(request)) return null;
  const own = sibling ? shareOf(sibling.special) : () => true;
  if (!own) return null;
  const others = sibling ? [] : holder.siblings;
  const takers = (url: string): typeof others => others.filter(({ special }) => shareOf(special)?.(url));
  const network = annexNetwork(dataset, config, sibling?.name ?? 'web');
  const logs = await readUrlLogs(dataset, keys);
  return urlPlace((key) => {
    const urls = (logs.get(key) ?? [])
      .filter((url) => !url.startsWith(':') && own(url) && !takers(url).some(isEnabled))
      .sort((a, b) => takers(a).length - takers(b).length);
    const sources = urls.flatMap((url) => publicSource(network, url));
    // With one URL that only git-annex reads, the others could not prove that the content is gone.
    return sources.length === urls.length ? sources : [];
  });
};
