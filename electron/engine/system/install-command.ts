import { existsSync } from 'node:fs';

const LINUX: [manager: string, command: string][] = [
  ['/usr/bin/apt-get', 'sudo apt-get install git-annex'],
  ['/usr/bin/dnf', 'sudo dnf install git-annex'],
  ['/usr/bin/pacman', 'sudo pacman -S git-annex'],
  ['/usr/bin/zypper', 'sudo zypper install git-annex'],
];

/** The one command that installs git-annex on this system. */
export function annexInstallCommand(): string {
  if (process.platform === 'darwin') return 'brew install git-annex';
  if (process.platform === 'win32') return 'uv tool install git-annex';
  return LINUX.find(([manager]) => existsSync(manager))?.[1] ?? 'conda install -c conda-forge git-annex';
}

/** The one command that brings a current git-annex. A Linux whose own is too old has no newer one to offer. */
export function annexUpgradeCommand(): string {
  if (process.platform === 'darwin') return 'brew upgrade git-annex';
  return process.env.CONDA_PREFIX
    ? 'conda install -c conda-forge git-annex'
    : 'uv tool install --upgrade git-annex';
}
