import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import tls, { type SecureContext } from 'node:tls';
import { LRUCache } from 'lru-cache';
import { task } from '../runtime/task';
import { namesNow, stampOf, targetAt } from './files';

/** Where the distributions of Linux, and macOS for its command line tools, keep their bundle. */
const SYSTEM_BUNDLES = [
  '/etc/ssl/certs/ca-certificates.crt',
  '/etc/pki/tls/certs/ca-bundle.crt',
  '/etc/ssl/ca-bundle.pem',
  '/etc/ssl/cert.pem',
];
const LARGEST_BUNDLE = 16e6;
const CERTIFICATE =
  /-----BEGIN (?:TRUSTED )?CERTIFICATE-----[\w+/=\s]+-----END (?:TRUSTED )?CERTIFICATE-----/g;

const contexts = new LRUCache<string, SecureContext>({ max: 8 });

function certificatesIn(path: string, isListed = false): string[] {
  try {
    const found = targetAt(path);
    if (found?.isDirectory() && !isListed)
      return namesNow(path).flatMap((name) => certificatesIn(join(path, name), true));
    if (!found?.isFile() || found.size > LARGEST_BUNDLE) return [];
    return readFileSync(path, 'latin1').match(CERTIFICATE) ?? [];
  } catch (error) {
    task().log(`The certificates in ${path} cannot be read: ${(error as Error).message}`);
    return [];
  }
}

/** The keychain of macOS and the store of Windows, which Node reads since 22.15. */
function systemStore(): string[] {
  const { getCACertificates } = tls as { getCACertificates?(kind: string): string[] };
  return getCACertificates?.('system') ?? [];
}

/** Trusts Node's authorities, the system's, and those in `paths`. `id` changes when one of the files does. */
export function trustOf(paths: string[]): { id: string; context: SecureContext } {
  const all = [...SYSTEM_BUNDLES, ...paths];
  const id = all.map((path) => `${path} ${stampOf(path)}`).join('\n');
  let context = contexts.get(id);
  if (!context) {
    const found = [...tls.rootCertificates, ...systemStore(), ...all.flatMap((path) => certificatesIn(path))];
    const distinct = new Map(found.map((text) => [text.replace(/\s/g, ''), text]));
    context = tls.createSecureContext({ ca: [...distinct.values()] });
    contexts.set(id, context);
  }
  return { id, context };
}
