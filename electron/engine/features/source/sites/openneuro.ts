import { LadingError } from '@shared/errors';
import * as z from 'zod';
import { askSite, names, optional, type SiteSearch, siteUrl } from './ask';

// `advancedSearch` is what OpenNeuro's own search page asks.
const QUERY = `query ($query: DatasetSearchInput!, $first: Int) {
  advancedSearch(query: $query, datasetType: "All Public", first: $first) {
    pageInfo { count }
    edges { node { id latestSnapshot {
      description { Name Authors }
      summary { modalities subjects size totalFiles }
    } } }
  }
}`;

const snapshot = z.object({
  description: optional(z.object({ Name: optional(z.string()), Authors: names })),
  summary: optional(
    z.object({
      modalities: names,
      subjects: names,
      // A BigInt, which may come as text.
      size: optional(z.union([z.number(), z.string().regex(/^\d+$/).transform(Number)])),
      totalFiles: optional(z.number()),
    }),
  ),
});

/** A dataset that the server fails on is `null`, beside an error, and the others are good. */
const edge = optional(
  z.object({ node: z.object({ id: z.string().regex(/^ds\d{6}$/), latestSnapshot: optional(snapshot) }) }),
);

const answer = z.object({
  data: z
    .object({
      advancedSearch: z
        .object({ pageInfo: z.object({ count: optional(z.number()) }), edges: z.array(edge) })
        .nullable(),
    })
    .nullish(),
  errors: z.array(z.object({ message: z.string() })).optional(),
});

export const searchOpenNeuro: SiteSearch = async (keywords, first) => {
  const url = siteUrl('LADING_OPENNEURO_URL', 'https://openneuro.org', 'crn/graphql');
  const variables = { query: { keywords }, first };
  const { data, errors = [] } = await askSite(url, answer, { query: QUERY, variables });
  const found = data?.advancedSearch;
  if (!found) {
    throw new LadingError('not-available', `${url.host} could not carry out this search.`, {
      detail: errors.map(({ message }) => message).join('\n'),
    });
  }
  const hits = found.edges
    .flatMap((one) => one?.node ?? [])
    .map(({ id, latestSnapshot: latest }) => ({
      source: id,
      title: latest?.description?.Name ?? null,
      authors: latest?.description?.Authors ?? [],
      bytes: latest?.summary?.size ?? null,
      files: latest?.summary?.totalFiles ?? null,
      subjects: latest?.summary?.subjects.length || null,
      modalities: latest?.summary?.modalities ?? [],
    }));
  return { hits, total: found.pageInfo.count ?? hits.length };
};
