import type { Parsed, Result } from '@shared/contract';
import { draft } from '@shared/contract/app';
import * as z from 'zod';
import { storedFile } from '../../system/stored-file';

const file = storedFile('drafts.json', 1, z.object({ drafts: z.array(draft) }), { drafts: [] });

export function listDrafts(): Promise<Result<'app.drafts'>> {
  return file.read();
}

export async function keepDraft({ text, ...of }: Parsed<'app.keepDraft'>): Promise<Result<'app.keepDraft'>> {
  await file.update(({ drafts }) => ({
    drafts: [
      ...drafts.filter(({ root, file }) => root !== of.root || file !== of.file),
      ...(text === null ? [] : [{ ...of, text }]),
    ],
  }));
  return {};
}
