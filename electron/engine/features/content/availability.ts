import { annex } from '../../annex/annex';
import { archivesOf } from '../../annex/archive-keys';
import { keyLogPath, readBranchFiles } from '../../annex/branch';
import { readConfig } from '../../git/config';
import { git, gitText } from '../../git/git';
import type { Dataset } from '../../model/dataset';
import { otherHolders } from '../../model/siblings/locations';
import { type AnnexRepository, readRepositories, WEB_UUID } from '../../model/siblings/siblings';
import { task, uncancellable } from '../../runtime/task';

/** These find content by its key or URL alone, so they serve any dataset. */
const PORTABLE_TYPES = ['ora', 'ria', 'datalad', 'datalad-archives'];
const INCOMING = 'refs/remotes/lading-copy/git-annex';

/** What one dataset knows about some keys, as far as another can use it. */
export interface Availability {
  /** Lines for files of the git-annex branch. */
  lines: Map<string, string[]>;
  remotes: AnnexRepository[];
  /** The keys that can be got with this. */
  reachable: Set<string>;
  holders: Map<string, AnnexRepository[]>;
}

/** An encrypted remote's settings hold its cipher, which must not spread to a dataset that may be published. */
function isPortable({ uuid, settings }: AnnexRepository): boolean {
  return uuid === WEB_UUID || (PORTABLE_TYPES.includes(settings?.externaltype ?? '') && !settings?.cipher);
}

/** A RIA clone may reach its store by an address of its own, when the recorded one works only on the server. */
async function withWorkingAddress(source: Dataset, remotes: AnnexRepository[]): Promise<AnnexRepository[]> {
  const config = await readConfig(source);
  return remotes.map((place) => {
    const url = config.get(`remote.${place.remote}.ora-url`)?.replace(/\/\/[^/@]*:[^/]*@/, '//');
    return url ? { ...place, settings: { ...place.settings, url } } : place;
  });
}

export async function readAvailability(source: Dataset, wanted: string[]): Promise<Availability> {
  const archives = await archivesOf(source, wanted);
  const holders = await otherHolders(source, archives.keys());
  const usable = (key: string, depth = 0): AnnexRepository[] =>
    (holders.get(key) ?? []).filter(
      (place) =>
        isPortable(place) &&
        (place.settings?.externaltype !== 'datalad-archives' ||
          (depth < 8 && archives.get(key)?.some((archive) => usable(archive, depth + 1).length > 0))),
    );
  const keys = [...archives.keys()];
  const logs = await readBranchFiles(
    source,
    keys.flatMap((key) =>
      ['.log', '.log.web', '.log.met', '.log.cnk'].map((suffix) => keyLogPath(key, suffix)),
    ),
  );
  const lines = new Map([...logs].map(([path, text]) => [path, text.split('\n').filter(Boolean)]));
  const remotes = new Map<string, AnnexRepository>();
  for (const key of keys) {
    const places = usable(key);
    for (const place of places) if (place.uuid !== WEB_UUID) remotes.set(place.uuid, place);
    for (const path of [keyLogPath(key, '.log'), keyLogPath(key, '.log.cnk')])
      lines.set(
        path,
        (lines.get(path) ?? []).filter((line) => places.some(({ uuid }) => line.includes(uuid))),
      );
  }
  return {
    lines,
    remotes: await withWorkingAddress(source, [...remotes.values()]),
    reachable: new Set(wanted.filter((key) => usable(key).length > 0)),
    holders,
  };
}

/** Each dataset in a RIA store has a remote of its own, and all of them have the same name. */
async function linesForNewRemotes(
  target: Dataset,
  remotes: AnnexRepository[],
): Promise<[path: string, line: string][]> {
  const [{ all }, config] = await Promise.all([readRepositories(target), readConfig(target)]);
  const known = new Set(all.map(({ uuid }) => uuid));
  const taken = new Set([...config.sections('remote').keys(), ...all.map(({ settings }) => settings?.name)]);
  const now = `timestamp=${Math.floor(Date.now() / 1000)}s`;
  return remotes.flatMap(({ uuid, settings = {}, trust }): [string, string][] => {
    if (known.has(uuid)) return [];
    const own = (settings.name ?? '').replace(/^[^\w]+|[^\w-]/g, '') || 'remote';
    // A store's name stays free for the destination's own place in that store.
    const name = taken.has(own) || settings['archive-id'] ? `${own}-${uuid.slice(0, 8)}` : own;
    known.add(uuid);
    taken.add(name);
    const pairs = Object.entries({ ...settings, name, autoenable: 'true' }).map(
      ([setting, value]) =>
        `${setting}=${value.replace(/[\s&]/g, (character) => `&${character.codePointAt(0)};`)}`,
    );
    return [
      ['uuid.log', `${uuid} ${name} ${now}`],
      ['remote.log', `${uuid} ${pairs.sort().join(' ')} ${now}`],
      ...(trust === 'untrusted' ? [['trust.log', `${uuid} 0 ${now}`] as [string, string]] : []),
    ];
  });
}

/** Hands lines to git-annex as if a sibling's branch had them, and lets it merge them into its own. */
async function mergeLines(target: Dataset, lines: Map<string, string[]>): Promise<void> {
  const data = (text: string): string => `data ${Buffer.byteLength(text)}\n${text}\n`;
  const present = await readBranchFiles(target, [...lines.keys()]);
  const files = [...lines].flatMap(([path, offered]) => {
    const old = new Set(present.get(path)?.split('\n'));
    const fresh = [...new Set(offered)].filter((line) => !old.has(line));
    return fresh.length > 0 ? [`M 100644 inline ${path}\n${data(`${fresh.join('\n')}\n`)}`] : [];
  });
  if (files.length === 0) return;
  const committer = await gitText(target, ['var', 'GIT_COMMITTER_IDENT']);
  try {
    await git(target, ['fast-import', '--quiet', '--force'], {
      input: `commit ${INCOMING}\ncommitter ${committer}\n${data('availability of copied files')}${files.join('')}`,
    });
    // Any reading of the branch merges it; `git annex merge` would touch the user's own branch too.
    await annex(target, ['numcopies', '-c', 'annex.merge-annex-branches=true']);
  } finally {
    await uncancellable(() => git(target, ['update-ref', '-d', INCOMING]));
  }
}

/** Teaches `target` what the sources know, and enables the remotes. Returns the names of those that did not answer. */
export async function recordAvailability(target: Dataset, sources: Availability[]): Promise<string[]> {
  const remotes = sources.flatMap((source) => source.remotes);
  const lines = new Map<string, string[]>();
  const add = (path: string, more: string[]): unknown =>
    lines.set(path, [...(lines.get(path) ?? []), ...more]);
  for (const source of sources) for (const [path, more] of source.lines) add(path, more);
  for (const [path, line] of await linesForNewRemotes(target, remotes)) add(path, [line]);
  await mergeLines(target, lines);
  const repositories = await readRepositories(target);
  const silent: string[] = [];
  for (const uuid of new Set(remotes.map((place) => place.uuid))) {
    const { access, name, trust } = repositories.get(uuid);
    if (access !== 'not-enabled' || trust === 'dead') continue;
    task().phase(`Enabling ${name}`);
    if ((await annex(target, ['enableremote', '--', name], { okCodes: 'any' })).code !== 0) silent.push(name);
  }
  return silent;
}
