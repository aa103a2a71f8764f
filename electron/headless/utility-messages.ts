import type { FromEngine, ToEngine } from '@shared/contract/messages';

export type KeyringAction = 'available' | 'encrypt' | 'decrypt';

type Answer<T extends Question['type']> = { type: T; id: string; value: string | null };

/** From Electron's main process to the engine's. */
export type ToUtility = ToEngine | Answer<'keyring'> | Answer<'proxy'> | { type: 'quit' };

/** What only the main process can tell. */
export type Question =
  { type: 'keyring'; action: KeyringAction; value: string } | { type: 'proxy'; origin: string };

export type FromUtility = FromEngine | (Question & { id: string });
