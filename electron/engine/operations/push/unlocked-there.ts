// What git leaves undone for the unlocked files of a sibling whose work tree follows a push.
import { join } from 'node:path';
import { quote } from '@shared/shell';
import { FILL_SCRIPT, RESTAGE_SCRIPT, UNFILLED_LOG } from '../../annex/scripts';
import { placeOf } from '../../model/siblings/address';
import { type GitSibling, pushAddressOf } from '../../model/siblings/configured';
import { throwIfCancelled } from '../../runtime/task';
import { stampOf } from '../../system/files';
import { type Place, runScript } from '../../system/ssh';

const topOf = ({ path }: Place): string => path.replace(/\/\.git\/?$/, '');

/** Returns whether the sibling could be reached with a shell. */
async function runThere(place: Place, script: string): Promise<boolean> {
  try {
    await runScript(place.host, `cd -- ${quote(topOf(place))}\n${script}`, { logged: false });
    return true;
  } catch {
    throwIfCancelled();
    return false;
  }
}

/**
 * git-annex can fill an unlocked file while it cannot write the index. The file then passes for changed, and the next
 * push is refused. Returns whether it is worth pushing again.
 */
export async function restageThere(sibling: GitSibling): Promise<boolean> {
  const place = placeOf(pushAddressOf(sibling));
  return place !== null && runThere(place, RESTAGE_SCRIPT);
}

/** git writes a pushed unlocked file as pointer text, and runs no hook that would put the content there. */
export async function fillThere(sibling: GitSibling): Promise<void> {
  const place = placeOf(pushAddressOf(sibling));
  if (!place || !sibling.uuid || sibling.annexIgnore || sibling.settings['annex-bare'] === 'true') return;
  if (place.host || stampOf(join(topOf(place), UNFILLED_LOG))) await runThere(place, FILL_SCRIPT);
}
