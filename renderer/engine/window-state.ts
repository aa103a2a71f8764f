import type { Params } from '@shared/contract';
import { create } from 'zustand';
import { call } from './client';

/** The widths that the user has dragged, in pixels, by id. */
export const useSizes = create<Record<string, number | null>>(() => ({}));

const places = new Map<string, string>();

/** Settings that cannot be read or written must not get in the user's way: the window then remembers until it closes. */
const keep = (change: Params<'app.keepWindowState'>): Promise<unknown> =>
  call('app.keepWindowState', change).catch(() => {});

export async function loadWindowState(): Promise<void> {
  const state = await call('app.windowState', {}).catch(() => null);
  useSizes.setState(state?.sizes ?? {});
  for (const { root, place } of state?.places ?? []) places.set(root, place);
}

/** `null` goes back to the usual width. */
export function keepSizes(sizes: Record<string, number | null>): void {
  useSizes.setState(sizes);
  keep({ sizes });
}

export function lastPlaceIn(root: string): string | undefined {
  return places.get(root);
}

export async function keepPlace(root: string, place: string): Promise<void> {
  if (places.get(root) === place) return;
  places.set(root, place);
  await keep({ left: { root, place } });
}
