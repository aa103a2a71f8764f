import type { Parsed, Result } from '@shared/contract';
import * as z from 'zod';
import { storedFile } from '../../system/stored-file';

const KEPT_PLACES = 100;
const schema = z.object({
  sizes: z.record(z.string(), z.number().positive().nullable()),
  places: z.array(z.object({ root: z.string(), place: z.string() })),
});
// The page's own storage would not do: a served window has another one on each port.
const file = storedFile('window-state.json', 1, schema, { sizes: {}, places: [] });

export function readWindowState(): Promise<Result<'app.windowState'>> {
  return file.read();
}

export async function keepWindowState({
  sizes,
  left,
}: Parsed<'app.keepWindowState'>): Promise<Result<'app.keepWindowState'>> {
  await file.update((state) => ({
    sizes: { ...state.sizes, ...sizes },
    places: left
      ? [left, ...state.places.filter(({ root }) => root !== left.root)].slice(0, KEPT_PLACES)
      : state.places,
  }));
  return {};
}
