import { parseRemoteSettings, parseUuidLog } from '../../annex/logs';

/** An entry of remote.log. */
export interface LoggedRemote {
  /** The entry's own; it differs from `uuid` for a second address of a remote (`--sameas`). */
  configUuid: string;
  uuid: string;
  name: string;
  isOra: boolean;
  settings: Record<string, string>;
}

/** The special remotes that are not dead, from the texts of remote.log and trust.log. */
export function loggedRemotes(remoteLog: string | undefined, trustLog: string | undefined): LoggedRemote[] {
  const trusts = parseUuidLog(trustLog);
  const remotes = [...parseUuidLog(remoteLog)].map(([configUuid, value]) => {
    const settings = parseRemoteSettings(value);
    const name = settings.name ?? settings['sameas-name'] ?? '';
    const uuid = settings['sameas-uuid'] ?? configUuid;
    return { configUuid, uuid, name, isOra: settings.externaltype === 'ora', settings };
  });
  return remotes.filter(({ uuid }) => trusts.get(uuid) !== 'X');
}

/** A name that git takes for a remote, and that no tool takes for an option or for this clone. */
export function isSiblingName(name: string): boolean {
  return /^[\p{L}\p{N}_][\p{L}\p{N}_.+@-]*$/u.test(name) && !/\.\.|\.$|\.lock$|^here$/.test(name);
}
