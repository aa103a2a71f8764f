/** The system keyring, which only Electron's main process can reach. */
export interface Keyring {
  /** Returns base64. */
  encrypt(plain: string): Promise<string>;
  decrypt(sealed: string): Promise<string>;
}

let find: () => Promise<Keyring | null> = async () => null;

export function provideKeyring(provider: typeof find): void {
  find = provider;
}

/** `null` when served, headless, or on a desktop that has no keyring. */
export function keyring(): Promise<Keyring | null> {
  return find();
}
