const LONGEST_WAIT_MS = 500;
let deferral: Promise<unknown> | undefined;

/** Holds new queries back until `work` is done and drawn, though not for long. */
export function deferQueriesUntil(work: Promise<unknown>): void {
  const drawn = work.then(() => new Promise((resolve) => requestAnimationFrame(() => setTimeout(resolve))));
  deferral = Promise.race([drawn, new Promise((resolve) => setTimeout(resolve, LONGEST_WAIT_MS))]);
}

export async function afterDeferral(): Promise<void> {
  await deferral;
}
