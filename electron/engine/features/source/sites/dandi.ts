import * as z from 'zod';
import { askSite, optional, type SiteSearch, siteUrl } from './ask';

const version = optional(
  z.object({ name: optional(z.string()), asset_count: optional(z.number()), size: optional(z.number()) }),
);

const answer = z.object({
  count: z.number(),
  results: z.array(
    z.object({
      identifier: z.string().regex(/^\d{6}$/),
      contact_person: optional(z.string()),
      draft_version: version,
      most_recent_published_version: version,
    }),
  ),
});

export const searchDandi: SiteSearch = async (words, limit) => {
  const query = { search: words.join(' '), page_size: limit, draft: true, empty: false, ordering: '-stars' };
  const url = siteUrl('LADING_DANDI_URL', 'https://api.dandiarchive.org', 'api/dandisets/', query);
  const { count, results } = await askSite(url, answer);
  const hits = results.map((dandiset) => {
    // The draft is what a clone gets.
    const shown = dandiset.draft_version ?? dandiset.most_recent_published_version;
    return {
      source: `DANDI:${dandiset.identifier}`,
      title: shown?.name ?? null,
      authors: dandiset.contact_person ? [dandiset.contact_person] : [],
      bytes: shown?.size ?? null,
      files: shown?.asset_count ?? null,
      subjects: null,
      modalities: [],
    };
  });
  return { hits, total: count };
};
