import { existsSync } from 'node:fs';
import { electronBinary, installPackages } from './dependencies.mjs';
import { attempt, has, hasDisplay } from './shell.mjs';

/** The real programs that the tests use, by Debian package. */
const TOOLS = {
  'git-annex': '/usr/bin/git-annex',
  datalad: '/usr/bin/datalad',
  'datalad-container': '/usr/lib/python3/dist-packages/datalad_container',
  'openssh-server': '/usr/sbin/sshd',
  'p7zip-full': '/usr/bin/7z',
  rsync: '/usr/bin/rsync',
  podman: '/usr/bin/podman',
  runc: '/usr/sbin/runc',
  'busybox-static': '/usr/share/doc/busybox-static',
  slurmctld: '/usr/sbin/slurmctld',
  slurmd: '/usr/sbin/slurmd',
  'slurm-client': '/usr/bin/sbatch',
  munge: '/usr/sbin/munged',
  flac: '/usr/bin/flac',
  'python3-scipy': '/usr/lib/python3/dist-packages/scipy',
  'python3-nibabel': '/usr/lib/python3/dist-packages/nibabel',
  'python3-h5py': '/usr/lib/python3/dist-packages/h5py',
  'exfat-fuse': '/usr/sbin/mount.exfat-fuse',
  exfatprogs: '/usr/sbin/mkfs.exfat',
  'xz-utils': '/usr/bin/xz',
  chromium: '/usr/bin/chromium',
  xvfb: '/usr/bin/xvfb-run',
  xauth: '/usr/bin/xauth',
};

export function installTestTools() {
  const missing = Object.keys(TOOLS).filter((name) => !existsSync(TOOLS[name]));
  if (missing.length > 0 && !(has('apt-get') && installPackages(missing))) {
    console.log(`Tests that need these Debian packages will fail without them: ${missing.join(' ')}`);
  }
}

/** Runs a Node script that opens windows: in Electron if there is one, under Xvfb if there is no display. */
export function runWithWindow(script) {
  const canShow = (hasDisplay() || has('xvfb-run')) && !process.env.LADING_TEST_BROWSER;
  const electron = canShow ? process.env.LADING_TEST_ELECTRON || electronBinary() : null;
  console.log(
    electron ? `Windows open in Electron (${electron}).` : 'Windows open in Chromium, against the served UI.',
  );
  const xvfb = electron && !hasDisplay() ? ['xvfb-run', '-a', '-s', '-screen 0 1600x1000x24'] : [];
  const [program, ...args] = [...xvfb, process.execPath, ...script];
  return attempt(program, args, { env: { ...process.env, LADING_TEST_ELECTRON: electron ?? '' } });
}
