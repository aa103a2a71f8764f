import { existsSync } from 'node:fs';
import { isAbsolute } from 'node:path';
import { has } from './shell.mjs';

const PYTHON = '/usr/lib/python3/dist-packages';

/**
 * What a test may be tagged with. One `slow` tag puts it in the second tier. `packages` maps each Debian package
 * that it needs to the program or file that shows it to be there, or to several of which any will do.
 * `conda` does the same for packages of conda-forge, which only `.ci/run` installs.
 */
export const TAGS = {
  sshd: { about: 'a real SSH server', packages: { 'openssh-server': '/usr/sbin/sshd', rsync: 'rsync' } },
  archivers: { about: '7-Zip and xz', packages: { 'p7zip-full': '7z', 'xz-utils': 'xz' } },
  python: {
    about: "the system's Python with SciPy, NiBabel and h5py, and flac",
    packages: {
      'python3-scipy': `${PYTHON}/scipy`,
      'python3-nibabel': `${PYTHON}/nibabel`,
      'python3-h5py': `${PYTHON}/h5py`,
      flac: 'flac',
    },
  },
  browser: {
    about: 'Chromium or Chrome',
    packages: { chromium: [process.env.LADING_TEST_CHROMIUM ?? 'chromium', 'google-chrome'] },
  },
  linux: { about: "Linux's /proc, mounts, capabilities or limits on memory", linux: true },
  exfat: {
    about: 'the exFAT file system through FUSE',
    linux: true,
    packages: { 'exfat-fuse': '/usr/sbin/mount.exfat-fuse', exfatprogs: '/usr/sbin/mkfs.exfat' },
  },
  datalad: { about: 'DataLad', slow: true, packages: { datalad: 'datalad' } },
  podman: {
    about: "Podman, and DataLad's container extension",
    slow: true,
    packages: {
      podman: 'podman',
      runc: ['runc', '/usr/sbin/runc'],
      'busybox-static': '/usr/share/doc/busybox-static',
      'datalad-container': `${PYTHON}/datalad_container`,
    },
  },
  slurm: {
    about: 'a Slurm cluster',
    slow: true,
    packages: {
      slurmctld: '/usr/sbin/slurmctld',
      slurmd: '/usr/sbin/slurmd',
      'slurm-client': 'sbatch',
      munge: '/usr/sbin/munged',
    },
  },
  minio: { about: "MinIO's server, an S3 server", slow: true, conda: { 'minio-server': 'minio' } },
  slow: { about: 'time, or data that is not in the repository', slow: true },
};

export const SLOW_TAGS = Object.keys(TAGS).filter((tag) => TAGS[tag].slow);

/** `quick`, `slow` or `all`. A test runner that is started directly runs both tiers. */
export const tier = () => process.env.LADING_TEST_TIER ?? 'all';

export const tagsInTier = () => Object.keys(TAGS).filter((tag) => tier() !== 'quick' || !TAGS[tag].slow);

const isThere = (sign) => (isAbsolute(sign) ? existsSync(sign) : has(sign));

export const missingAmong = (packages = {}) =>
  Object.keys(packages).filter((name) => ![packages[name]].flat().some(isThere));

/** Why tests with this tag are skipped on this machine, if they are. On Linux in CI they fail instead. */
export function reasonToSkip(tag) {
  const { about, linux, packages, conda } = TAGS[tag];
  if (process.platform === 'linux' && process.env.CI) return undefined;
  const lacking =
    (linux && process.platform !== 'linux') || missingAmong({ ...packages, ...conda }).length > 0;
  return lacking ? `Tests tagged "${tag}" are skipped: they need ${about}.` : undefined;
}
