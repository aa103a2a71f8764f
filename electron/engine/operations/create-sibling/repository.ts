import { LadingError } from '@shared/errors';
import { quote } from '@shared/shell';
import type { Hash } from '../../git/hashes';
import { addressOf } from '../../model/siblings/typed-addresses';
import { type Place, runScript } from '../../system/ssh';

export interface NewRepository {
  name: string;
  branch: string | null;
  hash: Hash;
  datasetId: string | null;
  annex: boolean;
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
    `d=${quote(path.startsWith('-') ? `./${path}` : path)}`,
    'if [ -e "$d/.git" ]; then',
    '  cd "$d"',
    '  if tip=$(git rev-parse --quiet --verify HEAD); then',
    '    id=$(git config --blob "$tip:.datalad/config" datalad.dataset.id 2>/dev/null || true)',
    `    [ "$id" = ${quote(datasetId ?? '')} ] || { echo refused=other; exit; }`,
    !adopt && '    echo refused=same; exit',
    '  fi',
    'elif [ -e "$d" ] && [ -n "$(ls -A "$d" | grep -vxF -e .DS_Store -e Thumbs.db)" ]; then echo refused=occupied; exit',
    'else mkdir -p "$d"; cd "$d"; fi',
    // With the setgid bit, what later pushes bring belongs to the group too.
    group && `chgrp ${group} . || { echo refused=group; exit; }\nchmod g+s .`,
    `GIT_DEFAULT_HASH=${hash} git init --quiet ${shared ? `--shared=${quote(shared)}` : ''}`,
    branch &&
      `git rev-parse --quiet --verify HEAD >/dev/null || git symbolic-ref HEAD ${quote(`refs/heads/${branch}`)}`,
    'git config receive.denyCurrentBranch updateInstead',
    annex &&
      `if command -v git-annex >/dev/null; then git config annex.uuid >/dev/null || git annex init --quiet -- ${quote(name)}; fi`,
    group && `chgrp -R ${group} .git`,
    'echo "uuid=$(git config --local annex.uuid || true)"',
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
    `git -C ${quote(path)} config --local core.sharedRepository || true`,
    { logged: false },
  );
  const mode = text.trim();
  return ({ 1: 'group', 2: 'all' } as Record<string, string>)[mode] ?? (mode || undefined);
}
