import type { FromEngine, ToEngine } from '@shared/contract/messages';

export type KeyringAction = 'available' | 'encrypt' | 'decrypt';

/** From Electron's main process to the engine's. */
export type ToUtility = ToEngine | { type: 'keyring'; id: string; value: string | null } | { type: 'quit' };

export type FromUtility = FromEngine | { type: 'keyring'; id: string; action: KeyringAction; value: string };
