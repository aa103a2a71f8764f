import { execFileSync } from 'node:child_process';
import { chmodSync, mkdtempSync, readFileSync, realpathSync, rmSync, statfsSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';

const MEMORY = '/dev/shm';
const ROOM = 4e9;

/** git-annex takes a quarter less time on a file system in memory. A container's is small, and runs no programs. */
function parentFolder() {
  if (process.platform !== 'linux' || process.env.TMPDIR) return tmpdir();
  const mount = readFileSync('/proc/mounts', 'utf8')
    .split('\n')
    .findLast((line) => line.includes(` ${MEMORY} `));
  if (!mount || mount.includes('noexec')) return tmpdir();
  const { bavail, bsize } = statfsSync(MEMORY);
  return bavail * bsize > ROOM ? MEMORY : tmpdir();
}

export function removeFolder(folder) {
  // git-annex takes the permission to write from the folders of its objects.
  if (process.platform !== 'win32')
    execFileSync('sh', ['-c', 'chmod -R u+w "$0" 2>/dev/null || true', folder]);
  rmSync(folder, { recursive: true, force: true, maxRetries: 5 });
}

/** The global set-up of both test runners: one temporary folder for the run, with the templates in it. */
export default function setUp() {
  const folder = realpathSync(mkdtempSync(join(parentFolder(), 'lading-')));
  // One test works as another user.
  chmodSync(folder, 0o1777);
  Object.assign(process.env, { TMPDIR: folder, LADING_TEST_TEMPLATES: join(folder, 'templates') });
  // Tests stay on loopback, and every Node that they start would spend 0.1 s on reading these.
  delete process.env.NODE_EXTRA_CA_CERTS;
  return () => removeFolder(folder);
}
