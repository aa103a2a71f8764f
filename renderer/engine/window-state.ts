import { create } from 'zustand';
import { call } from './client';
import { latestOnly } from './latest-only';

/** The widths that the user has dragged, in pixels, by id. */
export const useSizes = create<Record<string, number | null>>(() => ({}));

const places = new Map<string, string>();

/** Settings that cannot be read or written must not get in the user's way: the window then remembers until it closes. */
const send = latestOnly();

export async function loadWindowState(): Promise<void> {
  const state = await call('app.windowState', {}).catch(() => null);
  useSizes.setState(state?.sizes ?? {});
  for (const { root, place } of state?.places ?? []) places.set(root, place);
}

/** `null` goes back to the usual width. */
export function keepSizes(sizes: Record<string, number | null>): void {
  useSizes.setState(sizes);
  send(Object.keys(sizes).join(), () => call('app.keepWindowState', { sizes }));
}

export function lastPlaceIn(root: string): string | undefined {
  return places.get(root);
}

export function keepPlace(root: string, place: string): void {
  if (places.get(root) === place) return;
  places.set(root, place);
  send(root, () => call('app.keepWindowState', { left: { root, place } }));
}
