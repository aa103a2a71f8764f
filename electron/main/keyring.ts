import { safeStorage } from 'electron';
import type { KeyringAction } from '../headless/utility-messages';

/** With no keyring, Chromium on Linux falls back to a fixed password, which protects nothing. */
function isAvailable(): boolean {
  return safeStorage.isEncryptionAvailable() && safeStorage.getSelectedStorageBackend?.() !== 'basic_text';
}

/** `null` where the keyring is missing or refuses. */
export function answerKeyring(action: KeyringAction, value: string): string | null {
  try {
    if (!isAvailable()) return null;
    if (action === 'encrypt') return safeStorage.encryptString(value).toString('base64');
    return action === 'decrypt' ? safeStorage.decryptString(Buffer.from(value, 'base64')) : 'yes';
  } catch {
    return null;
  }
}
