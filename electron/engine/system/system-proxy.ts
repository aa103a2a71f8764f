const SCHEMES: Record<string, string> = {
  PROXY: 'http',
  HTTPS: 'https',
  SOCKS: 'socks4',
  SOCKS4: 'socks4',
  SOCKS5: 'socks5h',
};

let resolve: ((origin: string) => Promise<string | null>) | undefined;

/** The desktop's proxy settings, which only Electron's main process can read. */
export function provideSystemProxy(provider: typeof resolve): void {
  resolve = provider;
}

export const hasSystemProxy = (): boolean => resolve !== undefined;

/** The first choice in an answer such as `PROXY host:3128; DIRECT`, as an address. Empty for a direct connection. */
export function firstProxy(answer: string): string {
  for (const choice of answer.split(';', 20)) {
    const [kind = '', host] = choice.trim().split(/\s+/);
    if (kind === 'DIRECT') break;
    if (Object.hasOwn(SCHEMES, kind) && host) return `${SCHEMES[kind]}://${host}`;
  }
  return '';
}

/** Empty when served or headless, and where the desktop names none for this server. */
export async function systemProxy(origin: string): Promise<string> {
  return firstProxy((await resolve?.(origin)) ?? '');
}
