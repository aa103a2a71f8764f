import { LadingError } from '@shared/errors';

const pip = (name: string): string => `the Python package ${name}: pip install ${name}`;

/** What provides the programs that git starts for an address, and git-annex for a special remote. */
const PACKAGES = new Map([
  ['git-remote-osf', pip('datalad-osf')],
  ['git-annex-remote-osf', pip('datalad-osf')],
  ['git-remote-datalad-annex', pip('datalad-next')],
  ['git-annex-remote-uncurl', pip('datalad-next')],
  ['git-annex-remote-archivist', pip('datalad-next')],
  ['git-annex-remote-dataverse', pip('datalad-dataverse')],
  ['git-annex-remote-googledrive', pip('git-annex-remote-googledrive')],
  ['git-annex-remote-globus', pip('git-annex-remote-globus')],
  ['git-remote-codecommit', pip('git-remote-codecommit')],
  ['git-remote-dropbox', pip('git-remote-dropbox')],
  ['git-remote-gcrypt', 'the package git-remote-gcrypt'],
  ['git-annex-remote-rclone', 'the packages rclone and git-annex-remote-rclone'],
  ['git-annex-remote-rclone-builtin', 'rclone 1.67 or later, and link it under that name'],
  ['git-remote-annex', 'git-annex 10.20240531 or later'],
]);

/** The error for a text of git's or git-annex's that says that such a program is missing. */
export function missingHelper(text: string): LadingError | undefined {
  const [, scheme, older, remote] =
    /'remote-([\w.+-]+)' is not a git command|Unable to find remote helper for '([\w.+-]+)'|(?:Cannot run|unable to use external special remote) (git-annex-remote-[\w.+-]*\w)/.exec(
      text,
    ) ?? [];
  const program = remote ?? ((scheme ?? older) && `git-remote-${scheme ?? older}`);
  if (!program) return undefined;
  const provider = PACKAGES.get(program);
  const detail = text.trim();
  if (!provider && !remote)
    return new LadingError(
      'bad-source',
      `That kind of address is not supported: git would need a program ${program} for it.`,
      { detail },
    );
  const advice = provider ? ` Install ${provider}` : '';
  return new LadingError(
    'missing-tool',
    `This needs the program ${program}, which is not installed.${advice}`,
    {
      detail,
    },
  );
}
