type Guard = (folder: string) => Promise<void>;

let guard: Guard | undefined;

/** Set by the transports that have a window. With `lading call`, the call itself is the consent. */
export function setGuard(next: Guard | undefined): void {
  guard = next;
}

/** Awaited before anything but plumbing runs in a folder. It throws if the user does not trust the folder. */
export async function passGuard(folder: string): Promise<void> {
  await guard?.(folder);
}
