import { statSync } from 'node:fs';
import { join } from 'node:path';
import { quote } from '@shared/shell';
import { printAlternates, printLacking, printObjectFolder } from '../../git/scripts';
import { type Place, readByScript } from '../../system/ssh';
import type { Dataset } from '../dataset';
import { goesWithClone, type Look, type LookOptions } from './history-in-folder';
import { wholeRefs } from './whole-refs';

const FOUND = 'objects ';

const enter = ({ path }: Place): string[] => [
  `cd -- ${quote(path)} 2>/dev/null || cd -- ${quote(`${path}.git`)}`,
  `objects=$(${printObjectFolder()})`,
  'objects=$(cd -- "$objects" && pwd -P)',
];

const DESCRIBE = [
  `{ echo "$objects"; ${printAlternates()}; } | while IFS= read -r folder; do (`,
  `cd -- "$folder"; set -- $(ls -di .) $(ls -di .. ); echo "${FOUND}$1 $3 $(pwd -P)"`,
  '); done',
];

const HIDE_ALTERNATES = [
  'own=$(mktemp -d)',
  `trap 'rm -rf "$own"' EXIT`,
  'ln -s "$objects"/pack "$objects"/?? "$own"',
  'export GIT_OBJECT_DIRECTORY="$own"',
];

function inodesOf(folder: string): string | null {
  try {
    return [folder, join(folder, '..')].map((path) => statSync(path, { bigint: true }).ino).join(' ');
  } catch {
    return null;
  }
}

/** A host may be this machine, or share its file system, as the nodes of a cluster do. The inodes tell. */
function isLost(dataset: Dataset, described: string, deleted: string[]): boolean {
  const [, inodes, path = ''] = /^(\d+ \d+) (.*)$/.exec(described) ?? [];
  if (inodes === inodesOf(join(dataset.commonDir, 'objects'))) return true;
  return inodes === inodesOf(path) && goesWithClone(dataset, path, deleted);
}

/** Checks the refs that a repository on a host has `listed`. `null` if the host gives no shell there, as forges do not. */
export async function lookOverSsh(
  dataset: Dataset,
  place: Place,
  listed: Map<string, string>,
  { deleted, verify }: LookOptions,
): Promise<Look | null> {
  const { text } = await readByScript(place.host, [...enter(place), ...DESCRIBE].join('\n'), 'any');
  const [own, ...alternates] = text
    .split('\n')
    .flatMap((line) => (line.startsWith(FOUND) ? [isLost(dataset, line.slice(FOUND.length), deleted)] : []));
  if (own === undefined) return null;
  if (own) return { refs: new Map(), fault: 'dependent' };
  const borrows = alternates.includes(true);
  const refs = await wholeRefs(listed, async (tips) => {
    const script = [...enter(place), ...(borrows ? HIDE_ALTERNATES : []), printLacking(tips, verify)];
    const lacking = await readByScript(place.host, script.join('\n'));
    return !/^(\?|failed$|error: (?!object directory|unable to normalize))/m.test(lacking.text);
  });
  return { refs, fault: refs.size === listed.size ? undefined : borrows ? 'dependent' : 'lacking' };
}
