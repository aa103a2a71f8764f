import { readFile } from 'node:fs/promises';
import { extname, join } from 'node:path';
import { CONTENT_SECURITY_POLICY } from '@shared/contract/desktop';

const TYPES: Record<string, string> = {
  '.html': 'text/html; charset=utf-8',
  '.js': 'text/javascript; charset=utf-8',
  '.css': 'text/css; charset=utf-8',
  '.svg': 'image/svg+xml',
  '.png': 'image/png',
  '.woff2': 'font/woff2',
  '.ttf': 'font/ttf',
  '.pfb': 'application/octet-stream',
  '.bcmap': 'application/octet-stream',
};

export const SAFE_HEADERS = {
  'Content-Security-Policy': CONTENT_SECURITY_POLICY,
  'X-Content-Type-Options': 'nosniff',
  'Referrer-Policy': 'no-referrer',
  'Cross-Origin-Resource-Policy': 'same-origin',
  'Cross-Origin-Opener-Policy': 'same-origin',
  'Cache-Control': 'no-store',
};

export interface PageFile {
  body: Buffer;
  headers: Record<string, string>;
}

/** One file of the built page, for Electron's protocol and the server alike; `null` for any other name. */
export async function pageFile(folder: string, name: string): Promise<PageFile | null> {
  const type = TYPES[extname(name)];
  if (!type || !/^(?:[\w-]+\/)*[\w-][\w.-]*$/.test(name)) return null;
  const body = await readFile(join(folder, name)).catch(() => null);
  return body && { body, headers: { ...SAFE_HEADERS, 'Content-Type': type } };
}
