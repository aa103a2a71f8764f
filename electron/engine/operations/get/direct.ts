import { hasCode, LadingError } from '@shared/errors';
import { checksumInKey, matchesKey } from '../../annex/checksums';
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

async function receiveOne(lane: Lane, place: ContentPlace, key: string, advanced: () => void): Promise<void> {
  const { intake, progress, placed } = lane;
  // Without a checksum, nothing would show that an earlier part belongs to other content.
  if (UNVERIFIABLE.test(key)) intake.discard(key);
  const { file, held } = intake.begin(key);
  const isWhole = async (): Promise<boolean> => (await matchesKey(file, key, null)) !== false;
  if (held === 0 || !(await isWhole())) {
    await intake.withRoom(key, held, (wrote) =>
      place
        .get(key, file, (bytes) => {
          wrote(bytes);
          if (progress.reach(key, bytes)) advanced();
        })
        .catch((error) => {
          // A disk that is really full needs the room, if only to record what has arrived.
          if (entryAt(file)?.size === 0 || hasCode(error, 'ENOSPC', 'EDQUOT', 'disk-full'))
            intake.discard(key);
          throw error;
        }),
    );
    if (!(await isWhole())) {
      intake.discard(key);
      if (held > 0) return receiveOne(lane, place, key, advanced);
      throw new LadingError(
        'damaged-content',
        'What it sent does not match the size or the checksum that was recorded, so it was not kept.',
      );
    }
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
