import { hasCode, LadingError } from '@shared/errors';
import { keySize } from '../../engine/annex/keys';
import { inheritedWorkTree } from '../../engine/git/rev-parse';
import { download, type Source, sizeAt } from '../../engine/model/places/urls/download';
import { fromFirstUrl } from '../../engine/model/places/urls/first-source';
import type { Provider } from '../../engine/model/places/urls/provider-file';
import { readProviders } from '../../engine/model/places/urls/providers';
import { openS3 } from '../../engine/model/places/urls/s3';
import { openHubImage } from '../../engine/model/places/urls/singularity-hub';
import { openWeb } from '../../engine/model/places/urls/web';
import { shown } from '../../engine/system/http';
import { type Annex, runRemote } from '../special-remote/protocol';

// The `datalad` special remote: content at http(s), s3 and shub URLs that may need a login.

const CLAIMED = /^(https?|s3|shub):\/\//;

let providers: Promise<Provider[]> | undefined;

async function sourceAt(url: string): Promise<Source> {
  providers ??= inheritedWorkTree().then((root) => readProviders(root ?? ''));
  const known = await providers;
  if (url.startsWith('s3:')) return { name: url, open: (headers) => openS3(url, headers, known) };
  if (url.startsWith('shub:')) return { name: url, open: (headers) => openHubImage(url, headers, known) };
  return { name: shown(new URL(url)), open: (headers) => openWeb(url, headers, known) };
}

async function urlsOf(annex: Annex, key: string): Promise<string[]> {
  return (await annex.urls(key)).filter((url) => CLAIMED.test(url));
}

runRemote({
  concurrent: true,
  cost: async () => 100,
  claimsUrl: (url) => CLAIMED.test(url),
  checkUrl: async (_annex, url) => sizeAt(await sourceAt(url)),
  retrieve: async (annex, key, file) =>
    fromFirstUrl(await urlsOf(annex, key), async (url) =>
      download(await sourceAt(url), file, keySize(key), annex.progress),
    ),
  isPresent: async (annex, key) =>
    fromFirstUrl(await urlsOf(annex, key), async (url) => {
      const [found, recorded] = [await sizeAt(await sourceAt(url)), keySize(key)];
      if (found === null || recorded === null || found === recorded) return true;
      throw new LadingError('gone', 'The address holds other content now.');
    }).catch((error) => (hasCode(error, 'gone') ? false : Promise.reject(error))),
});
