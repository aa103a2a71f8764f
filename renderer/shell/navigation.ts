import { create } from 'zustand';
import { keepPlace } from '../engine/window-state';
import { closeAllDialogs, isDialogOpen } from '../ui/dialogs';
import { currentPlace, onPlaceChange, restorePlace } from './place';
import { closeDataset, openDataset, useSession } from './session';

// Back and Forward are the page's own history, in Electron too. So in a browser they are the browser's.

interface Stop {
  root: string | null;
  /** Without one, the dataset is shown where it was left. */
  place?: string;
}

/** The state of an entry of the page's history. */
interface Entry extends Stop {
  index: number;
}

type Gesture = 'moving' | 'other' | null;

/** Browsers refuse a page that rewrites its address more than about ten times a second. */
const PAUSE_MS = 120;
const LAST_INDEX = 'lading.lastIndex';
const MOVING_KEYS = /^(Arrow|Page|Home$|End$)/;

/** The present entry, and the furthest that Forward leads to. */
export const useTrail = create(() => ({ index: 0, last: 0 }));

/** What the user did last, unless that has led to a step already. Whatever else follows from it joins that step. */
let gesture: Gesture = null;
let steppedBy: Gesture = null;
let shown: Stop & { view: string; step: string } = { root: null, view: '', step: '' };
let unwritten: Entry | null = null;
let pause: number | undefined;
/** The stop that is being shown, while its dataset opens. */
let arriving: Stop | null = null;

/** The address keeps its path and its token. The place is in the fragment, which no server is sent. */
function addressOf({ root, place = '' }: Stop): string | undefined {
  if (window.desktop) return undefined;
  const url = new URL(location.href);
  if (root === null) url.searchParams.delete('dataset');
  else url.searchParams.set('dataset', root);
  url.hash = place;
  return url.href;
}

function stopInAddress(): Stop {
  return {
    root: new URLSearchParams(location.search).get('dataset'),
    place: location.hash.slice(1) || undefined,
  };
}

function write(how: 'pushState' | 'replaceState', entry: Entry): void {
  history[how](entry, '', addressOf(entry));
}

function writeNow(): void {
  if (unwritten) write('replaceState', unwritten);
  unwritten = null;
}

function writeSoon(): void {
  if (pause !== undefined || !unwritten) return;
  writeNow();
  pause = window.setTimeout(() => {
    pause = undefined;
    writeSoon();
  }, PAUSE_MS);
}

function setTrail(index: number, last: number): void {
  useTrail.setState({ index, last });
  sessionStorage.setItem(LAST_INDEX, String(last));
}

function record(mayStep: boolean): void {
  const { root, view } = useSession.getState();
  const { place, step } = root === null ? { place: '', step: '' } : currentPlace();
  // A run of arrow keys is one step.
  const isMeant = gesture === 'other' || (gesture === 'moving' && steppedBy !== 'moving');
  const isStep = mayStep && (root !== shown.root || view !== shown.view || (step !== shown.step && isMeant));
  shown = { root, view, step };
  const index = useTrail.getState().index + Number(isStep);
  if (isStep) {
    writeNow();
    write('pushState', { index, root, place });
    setTrail(index, index);
    [steppedBy, gesture] = [gesture, null];
  } else {
    const written: Entry | null = history.state;
    unwritten =
      written?.root === root && written.place === place && written.index === index
        ? null
        : { index, root, place };
    writeSoon();
  }
  if (root !== null) keepPlace(root, place);
}

/** Shows a stop without making a step of it. Where it cannot be shown, the entry becomes what the window shows instead. */
async function arriveAt({ root, place }: Stop): Promise<void> {
  const own = { root, place };
  arriving = own;
  [unwritten, gesture, steppedBy] = [null, null, null];
  if (root === null) closeDataset();
  else if (root !== useSession.getState().root) await openDataset(root, place, () => own === arriving);
  else if (place !== undefined) restorePlace(place);
  if (own !== arriving) return;
  arriving = null;
  record(false);
}

function onPopState({ state }: { state: Entry | null }): void {
  const { index, last } = useTrail.getState();
  // An entry with no state is an address that was typed.
  if (state) setTrail(state.index, Math.max(last, state.index));
  else setTrail(index + 1, index + 1);
  closeAllDialogs();
  arriveAt(state ?? stopInAddress());
}

export function go(by: -1 | 1): void {
  const { index, last } = useTrail.getState();
  if (index + by < 0 || index + by > last) return;
  writeNow();
  history.go(by);
}

function onMouseUp(event: MouseEvent): void {
  if (event.button !== 3 && event.button !== 4) return;
  event.preventDefault();
  if (!isDialogOpen()) go(event.button === 3 ? -1 : 1);
}

function listen(): void {
  let queued = false;
  onPlaceChange(() => {
    if (queued) return;
    queued = true;
    // One action may change several stores.
    queueMicrotask(() => {
      queued = false;
      if (!arriving) record(true);
    });
  });
  const note = (event: Event): void => {
    gesture = MOVING_KEYS.test((event as KeyboardEvent).key ?? '') ? 'moving' : 'other';
  };
  for (const type of ['keydown', 'pointerdown']) addEventListener(type, note, true);
  addEventListener('popstate', onPopState);
  if (window.desktop) addEventListener('mouseup', onMouseUp);
}

/** Opens what the command line or the address names, and from then on records where the window goes. */
export async function startNavigation(): Promise<void> {
  const reloaded: Entry | null = window.desktop ? null : history.state;
  if (reloaded)
    setTrail(reloaded.index, Math.max(reloaded.index, Number(sessionStorage.getItem(LAST_INDEX)) || 0));
  await arriveAt(window.desktop ? { root: await window.desktop.request('startFolder') } : stopInAddress());
  listen();
}
