import type { Parsed, Result } from '@shared/contract';
import { type Draft, draft } from '@shared/contract/app';
import * as z from 'zod';
import { storedFile } from '../../system/stored-file';

const file = storedFile('drafts.json', 1, z.object({ drafts: z.array(draft) }), { drafts: [] });

export function listDrafts(): Promise<Result<'app.drafts'>> {
  return file.read();
}

export async function keepDraft({
  text,
  replaces,
  ...of
}: Parsed<'app.keepDraft'>): Promise<Result<'app.keepDraft'>> {
  const givesWay = (kept: Draft): boolean =>
    kept.root === of.root &&
    kept.file === of.file &&
    (kept.text === text || (replaces?.includes(kept.text) ?? true));
  await file.update(({ drafts }) => ({
    drafts: [...drafts.filter((kept) => !givesWay(kept)), ...(text === null ? [] : [{ ...of, text }])],
  }));
  return {};
}
