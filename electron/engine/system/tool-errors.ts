import { LadingError } from '@shared/errors';
import { annexTooOld } from './annex-version';
import { remoteFailure } from './failure-text';
import { missingHelper } from './helper-packages';
import { annexInstallCommand } from './install-command';
import { type Cause, CONNECTION_LOST, NETWORK_CAUSES } from './network-causes';
import { refusedAddress } from './private-address';

export function missingTool(program: string): LadingError {
  const advice =
    program === 'git-annex' ? `Install it with: ${annexInstallCommand()}` : 'Install it and try again.';
  return new LadingError('missing-tool', `This needs ${program}, which is not installed. ${advice}`);
}

const REPAIR = 'Clone the dataset again from a sibling, and keep this folder until you have.';

/** git says these even when it goes on to succeed. */
const DAMAGE: Cause[] = [
  [
    /unable to open (?:loose object|object pack directory:) (\S+): Permission denied/,
    'permission-denied',
    'You do not have permission to read $1 in the git history.',
  ],
  [
    /(?:(?:loose|packed) object(?= .* is corrupt)|corrupt loose object|object file(?= .* is empty)|unable to unpack|failed to read object|^error: Could not read(?= [\da-f]{40})) '?([^\s']+)/m,
    'damaged-history',
    `The git object $1 is damaged or missing. ${REPAIR}`,
  ],
  [
    // On a disk that is not its own, macOS keeps a file's attributes in `._name`, which git takes for another pack.
    /^error: (?:packfile|index file|file|wrong index v\d file size in|non-monotonic index) (?!\S*\/\._[^\s/]*(?:\s|$))(\S+\.(?:pack|idx))/m,
    'damaged-history',
    `The file $1 of the git history is damaged. ${REPAIR}`,
  ],
  [
    /ignoring broken ref (\S+)/,
    'damaged-history',
    'The git ref $1 is damaged or cannot be read, so it is not known which commit it names.',
  ],
];

/** The one place where the text of git, git-annex and ssh becomes a named error. The first match wins. */
const CAUSES: Cause[] = [
  [
    /No space left on device|Disk quota exceeded|not enough free space|resource exhausted|Out of diskspace/i,
    'disk-full',
    'There is not enough room on the disk.',
  ],
  [
    /Unable to create '(.*\.lock)': File exists/,
    'locked',
    'Another program is working here, or left the lock $1 behind.',
  ],
  [
    // git asks about the git folder, and git-annex then about the work tree.
    /dubious ownership in repository at '(.*)[\\/]\.git'/,
    'foreign-owner',
    '$1 belongs to another user, so git will not read it. If you trust it, add both $1 and $1/.git to the git setting safe.directory.',
  ],
  [
    /dubious ownership in repository at '(.*)'|owned by someone else[\s\S]{0,200}?safe\.directory (.+)/,
    'foreign-owner',
    '$1 belongs to another user, so git will not read it. If you trust it, add it to the git setting safe.directory.',
  ],
  [
    /REMOTE HOST IDENTIFICATION HAS CHANGED/,
    'host-key-changed',
    "The server's SSH key is not the one seen before. Ask its administrator before you connect.",
  ],
  [/Host key verification failed/, 'host-key', "The server's SSH key is not known and was not accepted."],
  [
    /Permission denied \((?:publickey|password|keyboard)|Too many authentication failures/,
    'login-needed',
    'The server did not accept your SSH login.',
  ],
  [/could not read (?:Username|Password) for '(.*?)'/, 'login-needed', '$1 needs a login.'],
  ...NETWORK_CAUSES,
  [
    /does not support this repository's hash algorithm|mismatched algorithms/,
    'other-hash',
    'One of the two repositories uses SHA-1 and the other SHA-256, so git cannot exchange commits between them.',
  ],
  [
    /unknown repository extensions? found:\s+(\S+)/,
    'git-too-old',
    'The repository was made by a newer git, and uses its "$1". Update git to read it.',
  ],
  [/Remote branch (.*) not found/, 'no-such-branch', 'The source has no branch or tag "$1".'],
  [/repository '(.*)' (?:does not exist|not found)/, 'source-not-found', 'There is no dataset at $1.'],
  [
    /^[^'\n]*'(.*)' does not appear to be a git repository/m,
    'source-not-found',
    'There is no dataset at $1.',
  ],
  [/not valid: is this a git repository/, 'source-not-found', 'The server answered, but not with a dataset.'],
  [
    /transport '(.*)' not allowed|is not a git command/,
    'bad-source',
    'That kind of address is not supported.',
  ],
  [
    /possible repository corruption on the remote side/,
    'damaged-history',
    'The history at the source is damaged, so git cannot send it.',
  ],
  [
    /protocol error: bad line length character: (.+)/,
    'tool-failed',
    'The server sent text that begins with "$1" where git expected data. If a start-up file there, such as .bashrc, prints a greeting, make it do so only in interactive shells.',
  ],
  CONNECTION_LOST,
  [
    /Verification of content failed/i,
    'damaged-content',
    'The content that arrived does not match its checksum, so it was not kept.',
  ],
  [
    /Please tell me who you are|empty ident name/,
    'no-identity',
    'git does not know your name and e-mail address yet.',
  ],
  [
    /error: invalid path '(.*)'/,
    'bad-path',
    'The dataset has a file named "$1", which git does not allow on this system.',
  ],
  [
    /File ?name too long/i,
    'bad-path',
    'A path is too long for this system. Choose a folder with a shorter path.',
  ],
  [
    /lazy fetching disabled[\s\S]*could not fetch \w+ from promisor remote/,
    'not-available',
    'This is a partial clone, and it lacks a part of the history. To complete it, run: git fetch --refetch --no-filter',
  ],
  ...DAMAGE,
  [
    /^fatal: (?:missing|bad) (?:blob |tree )?object '?([^\s']+)/m,
    'damaged-history',
    `The git object $1 is damaged or missing. ${REPAIR}`,
  ],
  [
    /^fatal: (?:failed to resolve HEAD as a valid ref|not a git repository \(or any)/im,
    'damaged-history',
    "git cannot tell which commit is checked out: HEAD, its branch or the dataset's .git folder is damaged.",
  ],
  [
    /^fatal: .*index file (?:corrupt|smaller than expected)/m,
    'damaged-index',
    "git's list of this dataset's files is damaged. The files and the history are not affected: delete .git/index in it, and run git reset there.",
  ],
  [/^fatal: bad config line (\d+ in .*)/m, 'bad-setting', 'git cannot read its settings: see line $1.'],
  [
    /setFileMode: permission denied \(Operation not permitted\)/,
    'foreign-owner',
    'It belongs to another user, and git-annex must change its permissions, which only the owner may do. Ask the owner to do this step. In a dataset that a group works in, set core.sharedRepository to group.',
  ],
  [
    /Permission denied|Read-only file system/i,
    'permission-denied',
    'You do not have permission to read or write there.',
  ],
];

/** The named error for a tool's text, if its cause is a known one. */
export function knownCause(text: string): LadingError | undefined {
  const own = remoteFailure(text);
  if (own) return own;
  if (/git-annex: (?:command )?not found|'annex' is not a git command/.test(text))
    return missingTool('git-annex');
  if (/^Invalid option `--[\w-]+[\s\S]*Usage: git-annex/m.test(text)) return annexTooOld(null, text.trim());
  if (/exec: ssh: not found/.test(text)) return missingTool('ssh');
  return missingHelper(text) ?? refusedAddress(text) ?? firstCause(CAUSES, text);
}

/** The error for an object or a ref that git could not read, if its text tells of one. */
export function damageIn(text: string): LadingError | undefined {
  return firstCause(DAMAGE, text);
}

function firstCause(causes: Cause[], text: string): LadingError | undefined {
  for (const [pattern, code, message] of causes) {
    const match = pattern.exec(text);
    if (match)
      return new LadingError(
        code,
        message.replaceAll('$1', () => match.slice(1).find(Boolean) ?? ''),
        { detail: text.trim() },
      );
  }
  return undefined;
}

export function explainFailure(text: string): LadingError {
  const lines = text
    .split('\n')
    .map((line) => line.trim())
    .filter(Boolean);
  const reason =
    lines.find((line) => /^(fatal|error|git-annex):/.test(line)) ?? lines.at(-1) ?? 'no reason given';
  return (
    knownCause(text) ??
    new LadingError('tool-failed', `This step failed: ${reason.replace(/^(fatal|error|git-annex): */, '')}`, {
      detail: text.trim(),
    })
  );
}
