import { hasCode, LadingError } from '@shared/errors';
import { checksumInKey } from '../../annex/checksums';
import { GrowingFile } from '../../annex/growing-file';
import type { Intake } from '../../annex/intake';
import type { KeyProgress } from '../../annex/key-progress';
import type { Config } from '../../git/config';
import type { Way } from '../../model/places/open/ways';
import type { ContentPlace } from '../../model/places/place';
import { visit } from '../../model/places/visit';
import { task } from '../../runtime/task';
import { entryAt } from '../../system/files';

/** Keys that name no checksum at all, as against those whose checksum only git-annex can work out. */
const UNVERIFIABLE = /^(URL|WORM)-/;

/** git-annex takes unverifiable content from an external remote only if the user has said so. */
function mayGoUnverified(config: Config, { sibling, name }: Way): boolean {
  if (sibling?.special?.settings.type !== 'external') return true;
  const answer =
    config.get(`remote.${name}.annex-security-allow-unverified-downloads`) ??
    config.get('annex.security.allow-unverified-downloads');
  return answer === 'ACKTHPPT';
}

/** Whether Lading would check this key's content just as git-annex would. */
export function canVouchFor(config: Config, way: Way, key: string): boolean {
  if (!config.flag('annex.verify', true) || !config.flag(`remote.${way.name}.annex-verify`, true))
    return false;
  return UNVERIFIABLE.test(key) ? mayGoUnverified(config, way) : checksumInKey(key) !== null;
}

export interface Lane {
  intake: Intake;
  progress: KeyProgress;
  placed(key: string): void;
  jobs?: number;
}

/** Returns whether the part is then the key's content. */
async function download(
  { intake, progress }: Lane,
  place: ContentPlace,
  key: string,
  { file, held }: { file: string; held: number },
  advanced: () => void,
): Promise<boolean> {
  const growing = new GrowingFile(file, key);
  try {
    if (held > 0 && (await growing.isWhole())) return true;
    await intake.withRoom(key, held, (wrote) =>
      place
        .get(key, file, (bytes) => {
          wrote(bytes);
          growing.grew(bytes);
          if (progress.reach(key, bytes)) advanced();
        })
        .catch((error) => {
          // A disk that is really full needs the room, if only to record what has arrived.
          if (entryAt(file)?.size === 0 || hasCode(error, 'ENOSPC', 'EDQUOT', 'disk-full'))
            intake.discard(key);
          throw error;
        }),
    );
    return await growing.isWhole();
  } finally {
    await growing.close();
  }
}

async function receiveOne(lane: Lane, place: ContentPlace, key: string, advanced: () => void): Promise<void> {
  const { intake, progress, placed } = lane;
  // Without a checksum, nothing would show that an earlier part belongs to other content.
  if (UNVERIFIABLE.test(key)) intake.discard(key);
  const part = intake.begin(key);
  if (!(await download(lane, place, key, part, advanced))) {
    intake.discard(key);
    if (part.held > 0) return receiveOne(lane, place, key, advanced);
    throw new LadingError(
      'damaged-content',
      'What it sent does not match the size or the checksum that was recorded, so it was not kept.',
    );
  }
  await intake.place(key);
  placed(key);
  progress.settle(key, true);
}

/** Downloads, verifies and places content without git-annex. Returns the error of each key that failed. */
export function receiveDirectly(
  lane: Lane,
  way: Way,
  place: ContentPlace,
  keys: string[],
): Promise<Map<string, unknown>> {
  const { log } = task();
  const receive = async (key: string, advanced: () => void): Promise<void> => {
    await receiveOne(lane, place, key, advanced);
    log(`get ${key} from ${way.name} ok`);
  };
  return visit(place, keys, receive, { jobs: lane.jobs, moves: true });
}
