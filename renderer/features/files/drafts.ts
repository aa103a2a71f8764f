import type { Draft } from '@shared/contract/app';
import { type Problem, toProblem } from '@shared/errors';
import { create } from 'zustand';
import { call } from '../../engine/client';
import { latestOnly } from '../../engine/latest-only';
import { onDatasetSwitch, useSession } from '../../shell/session';
import { confirm } from '../../ui/Dialog';

interface Drafts {
  /** Text that was typed and not written to its file yet. It is kept among the settings too, so it outlasts the window. */
  drafts: Draft[];
  /** By `keyOf`: why a draft could not be put among the settings. */
  unkept: Record<string, Problem | undefined>;
  editing: string | null;
}

type Named = Pick<Draft, 'root' | 'file'>;

export const useDrafts = create<Drafts>(() => ({ drafts: [], unkept: {}, editing: null }));

export const keyOf = ({ root, file }: Named): string => JSON.stringify([root, file]);
const draftAt = (key: string): Draft | undefined =>
  useDrafts.getState().drafts.find((one) => keyOf(one) === key);
const send = latestOnly();
/** The texts among the settings that this window's draft stands for. Any other is another window's, and is left there. */
const stored = new Map<string, string[]>();
/** The files whose draft here is newer than the settings. */
const unsent = new Set<string>();
let changes = 0;

/** Of several drafts of one file, the window has one at a time: its own, or else the newest. */
export async function loadDrafts(): Promise<void> {
  const asked = changes;
  const found = await call('app.drafts', {}).catch(() => null);
  if (!found) return;
  if (changes !== asked) return loadDrafts();
  const { drafts, editing } = useDrafts.getState();
  const isHeld = (key: string): boolean =>
    unsent.has(key) ||
    (editing !== null && key === keyOf({ root: useSession.getState().root ?? '', file: editing }));
  const own = found.drafts.filter((draft) => stored.get(keyOf(draft))?.includes(draft.text));
  const taken = new Map([...found.drafts, ...own].map((draft) => [keyOf(draft), draft]));
  for (const [key, { text }] of taken) {
    if (isHeld(key)) taken.delete(key);
    else stored.set(key, [text]);
  }
  useDrafts.setState({ drafts: [...taken.values(), ...drafts.filter((draft) => isHeld(keyOf(draft)))] });
}

onDatasetSwitch((root) => root && loadDrafts());

export function useDraft(root: string, file: string): Draft | undefined {
  return useDrafts(({ drafts }) => drafts.find((draft) => draft.root === root && draft.file === file));
}

/** Sends the draft as it is by then, and again until a lost engine is back. */
function keep({ root, file }: Named): void {
  const key = keyOf({ root, file });
  send(key, async () => {
    const draft = draftAt(key);
    const [replaces, sent] = [stored.get(key) ?? [], draft ? [draft.text] : []];
    const problem = await call('app.keepDraft', {
      root,
      file,
      version: null,
      text: null,
      ...draft,
      replaces,
    }).then(() => undefined, toProblem);
    changes++;
    useDrafts.setState(({ unkept }) => ({ unkept: { ...unkept, [key]: problem } }));
    if (problem?.code === 'engine-lost') {
      // It may have arrived.
      stored.set(key, [...new Set([...replaces, ...sent])].slice(0, 3));
      keep({ root, file });
    }
    if (problem) return;
    stored.set(key, sent);
    if (draftAt(key) !== draft) return;
    unsent.delete(key);
    if (!draft) loadDrafts();
  });
}

// Electron would refuse to close, with no question.
if (!window.desktop)
  addEventListener('beforeunload', (event) => {
    const { drafts, unkept } = useDrafts.getState();
    if (drafts.some((draft) => unkept[keyOf(draft)])) event.preventDefault();
  });

/** With `null` for its text, the draft is discarded. */
export function setDraft({ text, ...of }: Omit<Draft, 'text'> & { text: string | null }): void {
  const key = keyOf(of);
  unsent.add(key);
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
