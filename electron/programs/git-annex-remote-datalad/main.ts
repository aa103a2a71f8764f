import { keySize } from '../../engine/annex/keys';
import { readConfig } from '../../engine/git/config';
import { inheritedWorkTree } from '../../engine/git/rev-parse';
import { datasetNetwork } from '../../engine/model/network/network';
import type { ContentPlace } from '../../engine/model/places/place';
import { claimedSource, isClaimed } from '../../engine/model/places/urls/claimed';
import { sizeAt } from '../../engine/model/places/urls/download';
import { readProviders } from '../../engine/model/places/urls/providers';
import { UrlSession } from '../../engine/model/places/urls/session';
import { urlPlace } from '../../engine/model/places/urls/url-place';
import { retrying } from '../../engine/runtime/retry';
import { askEngine } from '../../engine/system/engine-link';
import { type Annex, runRemote } from '../special-remote/protocol';

// The `datalad` special remote: content at http(s), s3 and shub URLs that may need a login.

let opened: Promise<UrlSession> | undefined;

async function openSession(): Promise<UrlSession> {
  const here = { root: process.cwd() };
  const [root, config] = await Promise.all([
    inheritedWorkTree(),
    readConfig(here, { wholeEnv: process.env }),
  ]);
  return new UrlSession(config, readProviders(root ?? ''), datasetNetwork(here, config), askEngine);
}

const session = (): Promise<UrlSession> => (opened ??= openSession());

async function atUrls<T>(annex: Annex, key: string, work: (place: ContentPlace) => Promise<T>): Promise<T> {
  const [known, urls] = [await session(), (await annex.urls(key)).filter(isClaimed)];
  return retrying(() => work(urlPlace(() => urls.map((url) => claimedSource(known, url)))));
}

runRemote({
  concurrent: true,
  cost: async () => 100,
  claimsUrl: isClaimed,
  checkUrl: (_annex, url) => retrying(async () => sizeAt(claimedSource(await session(), url))),
  retrieve: (annex, key, file) => atUrls(annex, key, (place) => place.get(key, file, annex.progress)),
  async isPresent(annex, key) {
    const size = await atUrls(annex, key, (place) => place.size(key));
    return size !== null && (Number.isNaN(size) || size === (keySize(key) ?? size));
  },
});
