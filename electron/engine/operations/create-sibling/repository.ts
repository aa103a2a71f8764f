import { LadingError } from '@shared/errors';
import { quote } from '@shared/shell';
import { initAnnexScript } from '../../annex/scripts';
import type { Tuning } from '../../annex/tuning';
import type { Hash } from '../../git/hashes';
import * as gitScript from '../../git/scripts';
import { DEFINE_EXISTS } from '../../model/ria/exists';
import { addressOf } from '../../model/siblings/typed-addresses';
import { type Place, runScript } from '../../system/ssh';

export interface NewRepository {
  name: string;
  branch: string | null;
  hash: Hash;
  datasetId: string | null;
  /** `null` for a repository without an annex. */
  annex: Tuning | null;
  shared?: string;
  unixGroup?: string;
  /** Accept a repository that already holds this dataset. */
  adopt: boolean;
}

/** A repository without commits is taken over, which is how an interrupted creation is finished. */
function script(
  path: string,
  { name, branch, hash, datasetId, annex, shared, unixGroup, adopt }: NewRepository,
): string {
  const group = unixGroup && quote(unixGroup);
  return [
    'command -v git >/dev/null || { echo refused=no-git; exit; }',
    DEFINE_EXISTS,
    'tip=',
    `d=${quote(path.startsWith('-') ? `./${path}` : path)}`,
    'if exists "$d/.git"; then',
    '  cd "$d"',
    `  tip=$(${gitScript.printHead()})`,
    '  if [ -n "$tip" ]; then',
    `    id=$(${gitScript.printSetting('datalad.dataset.id', { blob: '"$tip:.datalad/config"' })})`,
    `    [ "$id" = ${quote(datasetId ?? '')} ] || { echo refused=other; exit; }`,
    !adopt && '    echo refused=same; exit',
    '  fi',
    'else',
    '  names=; [ ! -e "$d" ] || names=$(ls -A "$d")',
    `  [ -z "$(printf %s "$names" | grep -vxF -e .DS_Store -e Thumbs.db)" ] || { echo refused=occupied; exit; }`,
    '  mkdir -p "$d"; cd "$d"',
    'fi',
    // With the setgid bit, what later pushes bring belongs to the group too.
    group && `chgrp ${group} . || { echo refused=group; exit; }\nchmod g+s .`,
    gitScript.init({ hash, shared }),
    branch && `[ -n "$tip" ] || ${gitScript.setHead(branch)}`,
    gitScript.setSetting('receive.denyCurrentBranch', 'updateInstead'),
    `uuid=$(${gitScript.printSetting('annex.uuid')})`,
    annex &&
      `if [ -z "$uuid" ] && command -v git-annex >/dev/null; then ${initAnnexScript(name, annex)}; uuid=$(${gitScript.printSetting('annex.uuid')}); fi`,
    group && `chgrp -R ${group} .git`,
    'echo "uuid=$uuid"',
  ]
    .filter(Boolean)
    .join('\n');
}

/** Makes the repository of a sibling as DataLad does: with a work tree that follows pushes. Returns its annex's uuid. */
export async function makeRepository(place: Place, wanted: NewRepository): Promise<string | undefined> {
  const { text } = await runScript(place.host, script(place.path, wanted));
  const where = addressOf(place);
  switch (/^refused=(.*)$/m.exec(text)?.[1]) {
    case 'no-git':
      throw new LadingError('missing-tool', `git is not installed on ${place.host?.name ?? 'this machine'}.`);
    case 'group':
      throw new LadingError(
        'no-such-group',
        `${where} cannot be given to the group ${wanted.unixGroup}: there is no such group, or you are not in it.`,
      );
    case 'occupied':
      throw new LadingError('destination-exists', `${where} is not empty. Choose a new or an empty folder.`);
    case 'other':
      throw new LadingError(
        'destination-exists',
        `${where} holds another dataset. Choose a new or an empty folder.`,
      );
    case 'same':
      throw new LadingError(
        'destination-exists',
        `${where} already holds this dataset. Add it as an existing repository instead.`,
      );
    default:
      return /^uuid=(\S+)$/m.exec(text)?.[1];
  }
}

/** The `--shared` mode of an existing repository. */
export async function sharedMode({ host, path }: Place): Promise<string | undefined> {
  const { text } = await runScript(
    host,
    `cd -- ${quote(path)} 2>/dev/null || { echo refused=closed; exit; }\n${gitScript.printSetting('core.sharedRepository')}`,
    { logged: false },
  );
  const mode = text.trim();
  if (mode === 'refused=closed')
    throw new LadingError(
      'unreachable',
      `The folder of the superdataset's sibling, ${addressOf({ host, path })}, is not there or cannot be opened.`,
    );
  return ({ 1: 'group', 2: 'all' } as Record<string, string>)[mode] ?? (mode || undefined);
}
