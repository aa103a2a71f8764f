import type { StoreApi } from 'zustand';

/** Each is a parameter of the served window's URL. One that is empty, `false` or missing is left out. */
type Fields = Record<string, string | readonly string[] | boolean | null | undefined>;

/** What a store adds to the window's place. The names of its fields must be its own among all features. */
interface PlacePart<State> {
  /** What Back and Forward stop at, such as the chosen commit. */
  steps?(state: State): Fields;
  /** What only comes back with a step, such as the order of a list. */
  details?(state: State): Fields;
  /** The fields may be old, or typed by hand: what they name may not exist. */
  restore(place: URLSearchParams): Partial<State>;
}

interface Kept {
  steps(): Fields;
  details(): Fields;
  restore(place: URLSearchParams): void;
}

const parts: Kept[] = [];
const listeners: (() => void)[] = [];

/** Makes a part of a store come back with Back, Forward, a reload, and the next opening of the dataset. */
export function keepInPlace<State>(store: StoreApi<State>, part: PlacePart<State>): void {
  parts.push({
    steps: () => part.steps?.(store.getState()) ?? {},
    details: () => part.details?.(store.getState()) ?? {},
    restore: (place) => store.setState(part.restore(place)),
  });
  store.subscribe(() => {
    for (const listener of listeners) listener();
  });
}

/** It is called whenever the place may have changed. */
export function onPlaceChange(listener: () => void): void {
  listeners.push(listener);
}

function toQuery(all: Fields[]): string {
  const query = new URLSearchParams();
  for (const [name, value] of all.flatMap((fields) => Object.entries(fields)))
    for (const one of [value].flat()) if (one) query.append(name, String(one));
  return query.toString().replaceAll('%2F', '/');
}

/** Where the window is within the open dataset, as the query of a URL. `step` is the part that Back stops at. */
export function currentPlace(): { place: string; step: string } {
  const steps = parts.map((part) => part.steps());
  return { step: toQuery(steps), place: toQuery([...steps, ...parts.map((part) => part.details())]) };
}

export function restorePlace(place: string): void {
  const fields = new URLSearchParams(place);
  for (const part of parts) part.restore(fields);
}

/** A field's value if it is one of these, and otherwise the first of them. */
export function oneOf<T extends string>(value: string | null, choices: readonly [T, ...T[]]): T {
  return choices.find((choice) => choice === value) ?? choices[0];
}
