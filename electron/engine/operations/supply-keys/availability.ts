import { archivesOf } from '../../annex/archive-keys';
import { keyLogPath, readBranchFiles } from '../../annex/branch';
import { logTime, mergeLines } from '../../annex/log-lines';
import { enableRemote } from '../../annex/special-remotes';
import { otherHolders } from '../../model/copies/locations';
import type { Dataset } from '../../model/dataset';
import { type Holder, readSiblings, WEB_UUID } from '../../model/siblings/siblings';
import type { SpecialSibling } from '../../model/siblings/special-remotes';
import { task, throwIfCancelled } from '../../runtime/task';

/** These find content by its key or URL alone, so they serve any dataset. */
const PORTABLE_TYPES = ['ora', 'ria', 'datalad', 'datalad-archives'];

/** What one dataset knows about some keys, as far as another can use it. */
export interface Availability {
  /** Lines for files of the git-annex branch. */
  lines: Map<string, string[]>;
  specials: SpecialSibling[];
  /** The keys that can be got with this. */
  reachable: Set<string>;
  holders: Map<string, Holder[]>;
}

/** An encrypted special remote's settings hold its cipher, which must not spread to a dataset that may be published. */
function portableSibling({ siblings }: Holder): SpecialSibling | undefined {
  return siblings.find(
    (sibling): sibling is SpecialSibling =>
      PORTABLE_TYPES.includes(sibling.special?.settings.externaltype ?? '') &&
      !sibling.special?.settings.cipher,
  );
}

/** A RIA clone may reach its store by an address of its own, when the recorded one works only on the server. */
function workingSettings({ address, special }: SpecialSibling): Record<string, string> {
  const url = address.kind === 'ria' && address.url.replace(/\/\/[^/@]*:[^/]*@/, '//');
  return { ...special.settings, ...(url && { url }) };
}

export async function readAvailability(source: Dataset, wanted: string[]): Promise<Availability> {
  const archives = await archivesOf(source, wanted);
  const holders = await otherHolders(source, archives.keys());
  const usable = (key: string, depth = 0): Holder[] =>
    (holders.get(key) ?? []).filter(
      (holder) =>
        (holder.uuid === WEB_UUID || portableSibling(holder)) &&
        (portableSibling(holder)?.special.type !== 'datalad-archives' ||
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
  const specials = new Set<SpecialSibling>();
  for (const key of keys) {
    const found = usable(key);
    for (const sibling of found.map(portableSibling)) if (sibling) specials.add(sibling);
    for (const path of [keyLogPath(key, '.log'), keyLogPath(key, '.log.cnk')])
      lines.set(
        path,
        (lines.get(path) ?? []).filter((line) => found.some(({ uuid }) => line.includes(uuid))),
      );
  }
  return {
    lines,
    specials: [...specials],
    reachable: new Set(wanted.filter((key) => usable(key).length > 0)),
    holders,
  };
}

/** Each dataset in a RIA store has a special remote of its own, and all of them have the same name. */
async function linesForNewSpecials(
  target: Dataset,
  specials: SpecialSibling[],
): Promise<[path: string, line: string][]> {
  const siblings = await readSiblings(target);
  const known = new Set(siblings.holders().map(({ uuid }) => uuid));
  const taken = new Set(siblings.all.flatMap(({ name, special }) => [name, special?.name]));
  const now = `timestamp=${logTime()}`;
  return specials.flatMap((sibling): [string, string][] => {
    const { uuid, special, trust } = sibling;
    const settings = workingSettings(sibling);
    if (known.has(uuid)) return [];
    const own = special.name.replace(/^[^\w]+|[^\w-]/g, '') || 'remote';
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

/** Teaches `target` what the sources know, and enables the special remotes. Returns the names of those that could not be enabled. */
export async function recordAvailability(target: Dataset, sources: Availability[]): Promise<string[]> {
  const specials = sources.flatMap((source) => source.specials);
  const lines = new Map<string, string[]>();
  const add = (path: string, more: string[]): unknown =>
    lines.set(path, [...(lines.get(path) ?? []), ...more]);
  for (const source of sources) for (const [path, more] of source.lines) add(path, more);
  for (const [path, line] of await linesForNewSpecials(target, specials)) add(path, [line]);
  await mergeLines(target, lines, 'availability of copied files');
  const siblings = await readSiblings(target);
  const failed: string[] = [];
  for (const uuid of new Set(specials.map((sibling) => sibling.uuid))) {
    const { access, name, trust } = siblings.holder(uuid);
    if (access !== 'not-enabled' || trust === 'dead') continue;
    task().phase(`Enabling ${name}`);
    await enableRemote(target, name).catch(() => {
      throwIfCancelled();
      failed.push(name);
    });
  }
  return failed;
}
