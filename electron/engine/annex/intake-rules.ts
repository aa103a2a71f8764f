import { join } from 'node:path';
import type { Config } from '../git/config';
import type { WorkTree } from '../git/repository';
import { entryAt } from '../system/files';
import { sharesAnnex } from './reckless';
import type { Tuning } from './tuning';

/** What git-annex's settings ask of content that enters an annex. */
export interface IntakeRules {
  tuning: Tuning;
  /** The bytes that must stay free on the disk. */
  reserve: number;
  /** False on a disk that keeps no permissions. */
  hasModes: boolean;
  umask: number;
  /** What `core.sharedRepository` adds to the mode of a folder; 0 if the dataset is not shared. */
  sharedBits: number;
}

/** git-annex's default since 10.20230321. */
const USUAL_RESERVE = 100e6;
const PREFIXES = ['k(?:ilo|ibi|i)?', 'm(?:ega|ebi|i)?', 'g(?:iga|ibi|i)?', 't(?:era|ebi|i)?'];
const SIZE = new RegExp(
  `^(\\d{1,18}(?:\\.\\d{1,18})?) ?(?:${PREFIXES.map((one) => `(${one})`).join('|')})?(?:b|bytes?)?$`,
);

/** A size as git-annex's settings spell it, from bytes to terabytes: `500 mb`, `1.5GiB`, `2 gigabytes`. `null` for any other. */
export function parseAnnexSize(text: string): number | null {
  const [, number, ...prefixes] = SIZE.exec(text.trim().toLowerCase()) ?? [];
  if (!number) return null;
  const at = prefixes.findIndex(Boolean);
  return Math.round(Number(number) * (prefixes[at]?.endsWith('i') ? 1024 : 1000) ** (at + 1));
}

const SHARING: [RegExp, number][] = [
  [/^(false|umask|no|off|0)$/i, 0],
  [/^(true|group|1)$/i, 0o770],
  [/^(all|world|everybody|2)$/i, 0o775],
];

const OWN_COMMANDS = ['annex.freezecontent-command', 'annex.thawcontent-command'];
const OWN_HOOKS = ['freezecontent-annex', 'thawcontent-annex'];

function hasOwnHooks({ commonDir }: WorkTree, config: Config): boolean {
  return (
    OWN_COMMANDS.some((key) => config.get(key)) ||
    OWN_HOOKS.some((name) => entryAt(join(commonDir, 'hooks', name)))
  );
}

/** `null` where the settings ask for more than these rules can say. */
export function intakeRules(dataset: WorkTree, config: Config): IntakeRules | null {
  const version = Number(config.get('annex.version'));
  const shared = config.get('core.sharedRepository') ?? 'false';
  const sharedBits = SHARING.find(([pattern]) => pattern.test(shared))?.[1];
  const reserveText = config.get('annex.diskreserve');
  const reserve = reserveText === undefined ? USUAL_RESERVE : parseAnnexSize(reserveText);
  if (![8, 9, 10].includes(version) || sharedBits === undefined || reserve === null) return null;
  // Before version 10, the objects of a shared dataset are writable, since they serve as locks.
  if (sharedBits && version < 10) return null;
  if (config.flag('annex.securehashesonly') || hasOwnHooks(dataset, config) || sharesAnnex(dataset))
    return null;
  // git-annex then brings an adjusted branch up to date as content arrives.
  if (config.flag('annex.adjustedbranchrefresh')) return null;
  const isCrippled = config.flag('annex.crippledfilesystem');
  const tuning = {
    objecthash1: config.flag('annex.tune.objecthash1'),
    objecthashlower:
      config.flag('annex.tune.objecthashlower') || (isCrippled && !config.flag('core.symlinks', true)),
    branchhash1: config.flag('annex.tune.branchhash1'),
  };
  return { tuning, reserve, hasModes: !isCrippled, umask: process.umask(), sharedBits };
}
