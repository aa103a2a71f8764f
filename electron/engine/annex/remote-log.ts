import { parseRemoteSettings, parseUuidLog } from './logs';

/** An entry of remote.log. */
export interface SpecialRemote {
  /** The name that it was made with. A clone may have renamed it. */
  name: string;
  /** git-annex's type, or the external type: `directory`, `S3`, `ora`… */
  type: string;
  /** Names the storage in the location log. A `--sameas` remote has that of the one it is the same as. */
  uuid: string;
  /** Names this entry. It differs from `uuid` only for a `--sameas` remote. */
  configUuid: string;
  settings: Record<string, string>;
}

/** Two ways to one storage must encrypt alike, so git-annex takes these from the original, whatever the entry says. */
const INHERITED = new Set(['encryption', 'mac', 'cipher', 'cipherkeys', 'pubkeys', 'chunksize']);

export const isSameAs = ({ uuid, configUuid }: SpecialRemote): boolean => uuid !== configUuid;

/** It holds a tree of files under their own names, which anyone may change. */
export function holdsTree({ settings }: SpecialRemote): boolean {
  return settings.exporttree === 'yes' || settings.importtree === 'yes';
}

/** Its files are encrypted, split in the old way, or have other names than their keys. */
export function isOpaque(remote: SpecialRemote): boolean {
  const { encryption = 'none', chunksize } = remote.settings;
  return encryption !== 'none' || !!chunksize || holdsTree(remote);
}

/** By `configUuid`. */
export function parseRemoteLog(text: string | undefined): Map<string, SpecialRemote> {
  const entries = new Map([...parseUuidLog(text)].map(([uuid, value]) => [uuid, parseRemoteSettings(value)]));
  return new Map(
    [...entries].map(([configUuid, { 'sameas-uuid': sameAs, 'sameas-name': sameAsName, ...own }]) => {
      const original = sameAs === undefined ? undefined : entries.get(sameAs);
      const settings = original
        ? Object.fromEntries([
            ...Object.entries(own).filter(([key]) => !INHERITED.has(key)),
            ...Object.entries(original).filter(([key]) => INHERITED.has(key)),
          ])
        : own;
      const name = own.name ?? sameAsName ?? configUuid;
      const type = own.externaltype ?? own.type ?? '';
      return [configUuid, { name, type, uuid: sameAs ?? configUuid, configUuid, settings }];
    }),
  );
}
