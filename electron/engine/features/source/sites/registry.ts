import { percentDecoded } from '@shared/address';
import * as z from 'zod';
import { askSite, optional, type SiteSearch, siteUrl } from './ask';

// The `///` collection has no search of its own. The DataLad registry lists its datasets, among those of other hosts.
const COLLECTION = '://datasets.datalad.org/';

/** Each of the registry's extractors has its own word for a title. */
const titled = z.object({
  Name: optional(z.string()),
  title: optional(z.string()),
  name: optional(z.string()),
});

const answer = z.object({
  dataset_urls: z.array(
    z.object({
      url: z.string(),
      annexed_files_in_wt_count: optional(z.number()),
      annexed_files_in_wt_size: optional(z.number()),
      metadata: z.array(z.object({ extracted_metadata: optional(titled) })).catch([]),
    }),
  ),
  collection_stats: optional(z.object({ summary: z.object({ ds_count: z.number() }) })),
});

/** In quotes, no word is taken for an operator or a field of the registry's query language. */
const quoted = (word: string): string => `"${word.replace(/["\\]/g, '')}"`;

export const searchRegistry: SiteSearch = async (words, limit) => {
  const url = siteUrl('LADING_REGISTRY_URL', 'https://registry.datalad.org', 'api/v2/dataset-urls', {
    search: [`url:${quoted(COLLECTION)}`, ...words.map(quoted)].join(' AND '),
    per_page: limit,
    return_metadata: 'content',
    // A superdataset then comes before the datasets in it.
    order_by: 'url',
    order_dir: 'asc',
  });
  const found = await askSite(url, answer);
  const hits = found.dataset_urls.flatMap((one) => {
    const path = /^https?:\/\/datasets\.datalad\.org\/(.*)$/.exec(one.url)?.[1];
    if (path === undefined) return [];
    const titles = one.metadata.map(({ extracted_metadata: it }) => it?.Name ?? it?.title ?? it?.name);
    return {
      source: `///${percentDecoded(path.replace(/(^|\/)\.git\/?$|\/$/, ''))}`,
      title: titles.find(Boolean) ?? null,
      authors: [],
      // A dataset of subdatasets has no content of its own, and is not empty for that.
      bytes: one.annexed_files_in_wt_size || null,
      files: one.annexed_files_in_wt_count || null,
      subjects: null,
      modalities: [],
    };
  });
  return { hits, total: found.collection_stats?.summary.ds_count ?? hits.length };
};
