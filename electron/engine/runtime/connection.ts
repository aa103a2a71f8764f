import type { EngineEvent } from '@shared/contract/messages';

/** Whoever called the engine: a window or a script. Its calls' questions and events go to it. */
export interface Connection {
  /** A person is there to answer questions. */
  interactive: boolean;
  send(event: EngineEvent): void;
  /** Throws unless the user trusts the programs that `folder` is set up to run. Without it, the call is the consent. */
  requireTrust?(folder: string): Promise<void>;
}

/** A caller that is asked nothing and told nothing. */
export const UNATTENDED: Connection = { interactive: false, send() {} };

/** The interactive connections that are open, oldest first. */
export const windows = new Set<Connection>();

/** Jobs are shared between windows, and outlive the one that started them. A script hears only of its own. */
export function sendJobEvent(owner: Connection, event: EngineEvent): void {
  if (!owner.interactive) owner.send(event);
  for (const window of windows) window.send(event);
}
