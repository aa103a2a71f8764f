import { LadingError } from '@shared/errors';
import { checksumInKey } from '../../../annex/checksums';
import { keySize } from '../../../annex/keys';
import { objectLocations } from '../../../annex/tuning';
import { type Config, readConfigText } from '../../../git/config';
import { applyInsteadOf } from '../../../git/instead-of';
import { passGuard } from '../../../system/guard';
import type { Place } from '../../../system/ssh';
import { parseGitAddress, placeOf } from '../../siblings/address';
import { holdsHistory } from '../../siblings/configured';
import { type ContentPlace, LeftToAnnex, type PlaceRequest } from '../place';
import { downloadTo, type Reader } from './access';
import { DiskAccess } from './disk';
import { ServerAccess } from './server';
import { IN_ENGINE } from './surroundings';
import { hasUnusualSettings, isPlainKey, lazily, limitsAt } from './usual';

const named = ({ host, path }: Place): string => (host ? `${path} on ${host.name}` : path);

function missingFolder(place: Place): LadingError {
  const advice = place.host ? '' : ' If it is on a disk or a share, connect that and try again.';
  return new LadingError('source-not-found', `The folder ${named(place)} is not there.${advice}`);
}

/** The git folder that a `.git` file names, as that of an absorbed subdataset does. */
async function linkedFolder(access: Reader, path: string): Promise<string | undefined> {
  const text = await access.readText(`${path}/.git`).catch(() => null);
  const target = /^gitdir: (.+)/.exec(text ?? '')?.[1];
  return target && (/^(\/|\w:)/.test(target) ? target : `${path}/${target}`);
}

async function findRepository(access: Reader, place: Place): Promise<{ gitDir: string; config: Config }> {
  const path = place.path.replace(/(?<=.)\/+$/, '');
  for (const find of [
    () => `${path}/.git`,
    () => linkedFolder(access, path),
    () => path,
    () => `${path}.git`,
  ]) {
    const gitDir = await find();
    const text = gitDir && (await access.readText(`${gitDir}/config`).catch(unlessFolder));
    if (gitDir && text) return { gitDir, config: await readConfigText(text) };
  }
  if ((await access.size(path)) === null) throw missingFolder(place);
  throw new LeftToAnnex(`${named(place)} holds no repository that Lading can read by itself.`);
}

/** A work tree may have a folder of its own that is called `config`. */
function unlessFolder(error: unknown): null {
  if (error instanceof LadingError && ['not-a-file', 'store-failed'].includes(error.code)) return null;
  throw error;
}

/** The annex of another repository. */
class OtherAnnex {
  /** The places that an object can have, by their number in `objectLocations`. The last that was right comes first. */
  private order: number[];

  constructor(
    private readonly access: Reader,
    private readonly place: Place,
    private readonly gitDir: string,
    private readonly config: Config,
  ) {
    const isLower = ['core.bare', 'annex.crippledfilesystem', 'annex.tune.objecthashlower'].some((key) =>
      config.flag(key),
    );
    const order = isLower ? [1, 0] : [0, 1];
    this.order = config.flag('annex.tune.objecthash1') ? order.map((at) => at + 2) : order;
  }

  /** The first answer that is not `null`. */
  async find<T>(key: string, ask: (path: string) => Promise<T | null>): Promise<T | null> {
    // There an object is the user's own file, and without a checksum only git-annex can tell that it was edited.
    if (this.config.flag('annex.thin') && !checksumInKey(key))
      throw new LeftToAnnex(`${named(this.place)} keeps content in files that may be edited.`);
    const locations = objectLocations(key);
    const { order } = this;
    for (const at of order) {
      const answer = await ask(`${this.gitDir}/annex/objects/${locations[at]}`);
      if (answer === null) continue;
      if (at !== order[0]) this.order = [...order].reverse();
      return answer;
    }
    if ((await this.access.size(`${this.gitDir}/config`)) === null) throw missingFolder(this.place);
    return null;
  }

  async require<T>(key: string, ask: (path: string) => Promise<T | null>): Promise<T> {
    const answer = await this.find(key, ask);
    if (answer === null) throw new LadingError('gone', `${named(this.place)} no longer has this content.`);
    return answer;
  }
}

async function openAnnex(access: Reader, place: Place, uuid: string): Promise<OtherAnnex> {
  const { gitDir, config } = await findRepository(access, place);
  const found = config.get('annex.uuid');
  if (!found || config.flag('annex.direct'))
    throw new LeftToAnnex(`${named(place)} has no annex that Lading can read by itself.`);
  if (uuid && found !== uuid)
    throw new LadingError(
      'wrong-dataset',
      `${named(place)} now holds another clone than the one that had this content.`,
    );
  return new OtherAnnex(access, place, gitDir, config);
}

function usualPlace({ dataset, config, sibling, side }: PlaceRequest): Place | null {
  if (side !== 'read' || !holdsHistory(sibling) || (sibling.special?.type ?? 'git') !== 'git') return null;
  const url = applyInsteadOf(config, sibling.settings.annexurl || sibling.address.url);
  const place = sibling.settings.vcs ? null : placeOf(parseGitAddress(dataset, url));
  if (!place || hasUnusualSettings(config, sibling, !!place.host)) return null;
  // git-annex links the content, or looks into another user's home folder.
  return (place.host ? /^\/?~/.test(place.path) : config.flag('annex.hardlink')) ? null : place;
}

/** A git-annex repository in a folder, or on an SSH host that gives a shell. It is only read. */
export async function openRepositoryPlace(request: PlaceRequest): Promise<ContentPlace | null> {
  const place = usualPlace(request);
  if (!place) return null;
  const access = place.host ? new ServerAccess(place.host, '', IN_ENGINE) : new DiskAccess('', IN_ENGINE);
  const open = lazily(async () => {
    if (place.host) await passGuard(request.dataset.root);
    return openAnnex(access, place, request.holder.uuid);
  });
  return {
    ...limitsAt(place.host),
    handles: isPlainKey,
    size: async (key) => (await open()).find(key, (path) => access.size(path)),
    async get(key, file, progress) {
      const annex = await open();
      const download = downloadTo(file, keySize(key), progress);
      await annex.require(key, async (path) => (await access.download(path, download)) || null);
    },
    range: async (key, start, length) =>
      (await open()).require(key, (path) => access.range(path, start, length)),
    close: () => access.close(),
  };
}
