const flip = (bytes) => Buffer.from(bytes.map((byte) => byte ^ 0x5a));

/** In place of the system's keyring, which a test must leave alone. */
export const standInKeyring = {
  encrypt: async (plain) => flip(Buffer.from(plain)).toString('base64'),
  decrypt: async (sealed) => flip(Buffer.from(sealed, 'base64')).toString(),
};
