import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import tls, { type SecureContext } from 'node:tls';
import { LRUCache } from 'lru-cache';
import { task } from '../runtime/task';
import { digestOf } from './digest';
import { namesNow, stampOf, targetAt, writeAtomically } from './files';
import { cacheFolder } from './folders';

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

const idOf = (paths: string[]): string =>
  [...SYSTEM_BUNDLES, ...paths].map((path) => `${path} ${stampOf(path)}`).join('\n');

function allAuthorities(paths: string[]): string[] {
  const named = [...SYSTEM_BUNDLES, ...paths].flatMap((path) => certificatesIn(path));
  const found = [...tls.rootCertificates, ...systemStore(), ...named];
  return [...new Map(found.map((text) => [text.replace(/\s/g, ''), text])).values()];
}

/** The same authorities as one file in the cache, for another program. `null` if that cannot be written. */
export async function bundleOf(paths: string[]): Promise<string | null> {
  const file = join(cacheFolder(), 'authorities', `${digestOf(idOf(paths))}.pem`);
  try {
    if (!targetAt(file)) await writeAtomically(file, `${allAuthorities(paths).join('\n')}\n`);
    return file;
  } catch (error) {
    task().log(`git-annex is not given your certificate authorities: ${(error as Error).message}`);
    return null;
  }
}

/** Trusts Node's authorities, the system's, and those in `paths`. `id` changes when one of the files does. */
export function trustOf(paths: string[]): { id: string; context: SecureContext } {
  const id = idOf(paths);
  const context = contexts.get(id) ?? tls.createSecureContext({ ca: allAuthorities(paths) });
  contexts.set(id, context);
  return { id, context };
}
