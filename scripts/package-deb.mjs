// electron-builder's own .deb target downloads its tools; dpkg-deb needs none.
import { chmodSync, cpSync, mkdirSync, rmSync, writeFileSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { has, must, root } from './shell.mjs';

const LAUNCHER = `#!/bin/sh
case "$1" in
  call | serve | methods | --help | -h)
    ELECTRON_RUN_AS_NODE=1 exec /opt/Lading/lading /opt/Lading/resources/app/bin/lading "$@" ;;
  *) exec /opt/Lading/lading "$@" ;;
esac
`;

const DESKTOP_ENTRY = `[Desktop Entry]
Type=Application
Name=Lading
Comment=Browse, get and push DataLad datasets
Exec=lading %f
Icon=lading
Categories=Science;
StartupWMClass=Lading
`;

export function buildDeb(out, { version, description }) {
  if (!has('dpkg-deb')) return console.log('dpkg-deb is not installed, so no .deb was built.');
  const architecture = process.arch === 'x64' ? 'amd64' : process.arch;
  const tree = join(out, 'deb');
  const write = (path, content, mode) => {
    mkdirSync(dirname(join(tree, path)), { recursive: true });
    writeFileSync(join(tree, path), content, { mode });
  };
  const control = {
    Package: 'lading',
    Version: version,
    Architecture: architecture,
    Maintainer: 'The Lading authors',
    Section: 'science',
    Priority: 'optional',
    Depends: 'git, git-annex, libgtk-3-0, libnss3, libgbm1, libasound2, libsecret-1-0, xdg-utils',
    Recommends: 'openssh-client, p7zip-full',
    Suggests: 'podman',
    Description: description,
  };
  rmSync(tree, { recursive: true, force: true });
  write(
    'DEBIAN/control',
    Object.entries(control)
      .map(([field, value]) => `${field}: ${value}\n`)
      .join(''),
  );
  write('usr/bin/lading', LAUNCHER, 0o755);
  write('usr/share/applications/lading.desktop', DESKTOP_ENTRY);
  cpSync(join(root, 'assets/icon.svg'), join(tree, 'usr/share/icons/hicolor/scalable/apps/lading.svg'));
  cpSync(
    join(out, process.arch === 'x64' ? 'linux-unpacked' : `linux-${process.arch}-unpacked`),
    join(tree, 'opt/Lading'),
    { recursive: true },
  );
  // Chromium's sandbox needs this where unprivileged user namespaces are off.
  chmodSync(join(tree, 'opt/Lading/chrome-sandbox'), 0o4755);
  must('dpkg-deb', [
    '--root-owner-group',
    '-Zzstd',
    '-z3',
    '--build',
    tree,
    join(out, `lading_${version}_${architecture}.deb`),
  ]);
  rmSync(tree, { recursive: true });
}
