const PAUSE_MS = 100;

/**
 * For what is kept as it changes, such as typed text. The first change is sent at once. Of those that follow while
 * one is under way, only the last for each key is sent.
 */
export function latestOnly(): (key: string, send: () => Promise<unknown>) => void {
  const waiting = new Map<string, () => Promise<unknown>>();
  let sending = false;
  return async (key, send) => {
    waiting.set(key, send);
    if (sending) return;
    sending = true;
    for (const [next, sendNext] of waiting) {
      waiting.delete(next);
      await Promise.allSettled([sendNext(), new Promise((resolve) => setTimeout(resolve, PAUSE_MS))]);
    }
    sending = false;
  };
}
