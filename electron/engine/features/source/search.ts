import { join } from 'node:path';
import type { Parsed, Result } from '@shared/contract';
import { type Site, type SiteAnswer, siteAnswer } from '@shared/contract/source';
import { toProblem } from '@shared/errors';
import * as z from 'zod';
import { task, throwIfCancelled } from '../../runtime/task';
import { cacheFolder } from '../../system/folders';
import { type StoredFile, storedFile } from '../../system/stored-file';
import type { SiteSearch } from './sites/ask';
import { searchDandi } from './sites/dandi';
import { searchOpenNeuro } from './sites/openneuro';
import { searchRegistry } from './sites/registry';

const SEARCHES: Record<Site, SiteSearch> = {
  openneuro: searchOpenNeuro,
  dandi: searchDandi,
  datalad: searchRegistry,
};

/** Ten searches of each site. */
const ANSWERS_KEPT = 30;

const kept = (): StoredFile<{ answers: SiteAnswer[] }> =>
  storedFile(join(cacheFolder(), 'searches.json'), 1, z.object({ answers: z.array(siteAnswer) }), {
    answers: [],
  });

export async function searchSite(params: Parsed<'source.search'>): Promise<Result<'source.search'>> {
  const { site, limit } = params;
  const words = params.text.split(/\s+/);
  const text = words.join(' ');
  const isSame = (other: SiteAnswer): boolean =>
    other.site === site && other.text.toLowerCase() === text.toLowerCase();
  let answer: SiteAnswer;
  try {
    answer = { site, text, ...(await SEARCHES[site](words, limit)), time: Date.now() };
  } catch (error) {
    throwIfCancelled();
    const earlier = (await keptSearches().catch(() => null))?.answers.find(isSame);
    if (!earlier) throw error;
    return { ...earlier, outdated: toProblem(error) };
  }
  await kept()
    .update(({ answers }) => ({
      answers: [answer, ...answers.filter((other) => !isSame(other))].slice(0, ANSWERS_KEPT),
    }))
    .catch((error) => task().log(`The answer could not be kept. ${toProblem(error).message}`));
  return answer;
}

export function keptSearches(): Promise<Result<'source.searches'>> {
  return kept().read();
}

export async function forgetSearches(): Promise<Result<'source.forgetSearches'>> {
  await kept().update(() => ({ answers: [] }));
  return {};
}
