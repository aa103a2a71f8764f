import type { Parsed, Result } from '@shared/contract';
import * as z from 'zod';
import { datasetAt } from '../../model/dataset';
import { storedFile } from '../../system/stored-file';

const KEPT = 12;
const schema = z.object({ datasets: z.array(z.object({ path: z.string(), openedAt: z.number() })) });
const file = storedFile('recent.json', 1, schema, { datasets: [] });

/** One that cannot be read is not known to be gone, and opening it names the cause. */
function isGone(path: string): boolean {
  try {
    return datasetAt(path) === null;
  } catch {
    return false;
  }
}

export async function listRecent(): Promise<Result<'app.recent'>> {
  const { datasets } = await file.read();
  return { datasets: datasets.map((recent) => ({ ...recent, exists: !isGone(recent.path) })) };
}

export async function remember({ path }: Parsed<'app.remember'>): Promise<Result<'app.remember'>> {
  await file.update(({ datasets }) => ({
    datasets: [{ path, openedAt: Date.now() }, ...datasets.filter((recent) => recent.path !== path)].slice(
      0,
      KEPT,
    ),
  }));
  return {};
}

export async function forget({ path }: Parsed<'app.forget'>): Promise<Result<'app.forget'>> {
  await file.update(({ datasets }) => ({ datasets: datasets.filter((recent) => recent.path !== path) }));
  return {};
}
