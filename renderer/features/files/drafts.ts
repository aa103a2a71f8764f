import type { Draft } from '@shared/contract/app';
import { hasCode } from '@shared/errors';
import { create } from 'zustand';
import { call } from '../../engine/client';
import { latestOnly } from '../../engine/latest-only';
import { onDatasetSwitch } from '../../shell/session';
import { confirm } from '../../ui/Dialog';

/** Text that was typed and not written to its file yet. It is kept among the settings too, so it outlasts the window. */
export const useDrafts = create<{ drafts: Draft[]; editing: string | null }>(() => ({
  drafts: [],
  editing: null,
}));

const keyOf = ({ root, file }: Pick<Draft, 'root' | 'file'>): string => JSON.stringify([root, file]);
const send = latestOnly();
/** What this window has typed or discarded is newer than anything that it reads. */
const touched = new Set<string>();

export async function loadDrafts(): Promise<void> {
  const stored = await call('app.drafts', {}).catch(() => null);
  if (!stored) return;
  useDrafts.setState(({ drafts }) => ({
    drafts: [
      ...stored.drafts.filter((draft) => !touched.has(keyOf(draft))),
      ...drafts.filter((draft) => touched.has(keyOf(draft))),
    ],
  }));
}

onDatasetSwitch((root) => root && loadDrafts());

export function useDraft(root: string, file: string): Draft | undefined {
  return useDrafts(({ drafts }) => drafts.find((draft) => draft.root === root && draft.file === file));
}

/** Sends the draft as it is by then, and again until a lost engine is back. */
function keep({ root, file }: Pick<Draft, 'root' | 'file'>): void {
  const key = keyOf({ root, file });
  send(key, () => {
    const draft = useDrafts.getState().drafts.find((one) => keyOf(one) === key);
    return call('app.keepDraft', draft ?? { root, file, version: null, text: null }).catch(
      (error) => hasCode(error, 'engine-lost') && keep({ root, file }),
    );
  });
}

/** With `null` for its text, the draft is discarded. */
export function setDraft({ text, ...of }: Omit<Draft, 'text'> & { text: string | null }): void {
  const key = keyOf(of);
  touched.add(key);
  useDrafts.setState(({ drafts }) => ({
    drafts: [...drafts.filter((draft) => keyOf(draft) !== key), ...(text === null ? [] : [{ ...of, text }])],
  }));
  keep(of);
}

export const discardDraft = (root: string, file: string): void =>
  setDraft({ root, file, version: null, text: null });

export async function confirmDiscard({ root, file }: Draft): Promise<void> {
  const body = 'What you typed is lost. The file stays as it is.';
  if (await confirm({ title: `Discard your edits to ${file}?`, body, submit: 'Discard', danger: true }))
    discardDraft(root, file);
}
