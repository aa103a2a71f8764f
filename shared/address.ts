import { LadingError } from './errors';

export const LONGEST_SOURCE = 4096;

export interface SshHost {
  /** A host name, an IP address, or a name from the user's SSH settings. */
  name: string;
  user?: string;
  port?: number;
}

export interface SshAddress {
  host: SshHost;
  /** Absolute, or relative to the home folder there. */
  path: string;
}

/** `scheme://…`, `helper::…` or `host:path`, as git tells them from a local path. */
export function isGitUrl(text: string): boolean {
  return /^[^/\\#]+:/.test(text) && !/^[a-z]:[\\/]/i.test(text);
}

/** Undoes percent-encoding, and leaves a stray `%` as it is. */
export function percentDecoded(text: string): string {
  return text.replace(/(?:%[0-9a-f]{2})+/gi, (run) => {
    try {
      return decodeURIComponent(run);
    } catch {
      return run;
    }
  });
}

const URL_FORM = /^(?:ssh|git\+ssh|ssh\+git):\/\/(?:([^/]*)@)?(\[[^\]/]*\]|[^/:]*)(?::([^/]*))?(\/.*)?$/is;
const SHORT_FORM = /^(?:([^/:]*)@)?(\[[^\]/]*\]|[^/:]*)():(?!\/\/|:)(.*)$/s;

/** Reads `ssh://[user@]host[:port]/path` or `[user@]host:path`; `null` for any other kind of address. */
export function parseSshAddress(text: string): SshAddress | null {
  const url = URL_FORM.exec(text);
  const match = url ?? (isGitUrl(text) ? SHORT_FORM.exec(text) : null);
  if (!match) return null;
  const [, typedUser = '', typedName = '', port = '', typedPath = ''] = match;
  const user = url ? percentDecoded(typedUser) : typedUser;
  const name = typedName.replace(/^\[(.*)\]$/, '$1');
  // ssh would take a leading dash for an option, and may hand either name to a shell through ProxyCommand.
  const sound =
    /^[\w:][\w.:%-]*$/.test(name) && /^(\w[\w.@+-]*)?$/.test(user) && /^\d*$/.test(port) && +port < 65536;
  if (!sound) throw new LadingError('bad-source', `"${text}" is not a valid SSH address.`);
  const path = (url ? percentDecoded(typedPath) : typedPath).replace(/^\/?~(?:\/+|$)/, '');
  return { host: { name, ...(user && { user }), ...(port && { port: Number(port) }) }, path: path || '.' };
}

/** The address for git and for people. */
export function formatSshAddress({ host, path }: SshAddress): string {
  const name = host.name.includes(':') ? `[${host.name}]` : host.name;
  const authority = `${host.user ? `${host.user}@` : ''}${name}${host.port ? `:${host.port}` : ''}`;
  return `ssh://${authority}${path.startsWith('/') ? '' : '/~/'}${path.replace(/[%#?]/g, encodeURIComponent)}`;
}

/** The folder name that git or DataLad would give a clone of this source; empty if it suggests none. */
export function folderNameFor(source: string): string {
  const text = source.trim();
  if (text.length > LONGEST_SOURCE) return '';
  const inStore = /^ria\+[^#]*#~?([^@]*)/.exec(text)?.[1];
  if (inStore !== undefined) return percentDecoded(inStore);
  if (text === '///') return 'datasets.datalad.org';
  const name = text
    .replace(/([\\/]?\.git|\.bundle)?[\\/]*$/, '')
    .split(/[\\/:]/)
    .at(-1);
  return /^\w+:\/\//.test(text) ? percentDecoded(name ?? '').replace(/[\\/]/g, '-') : (name ?? '');
}
