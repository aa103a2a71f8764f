import { chmodSync, copyFileSync, existsSync, mkdirSync, readFileSync, symlinkSync } from 'node:fs';
import { delimiter, join } from 'node:path';
import { requireTag, scratch } from './sandbox';
import { exec, writeFiles } from './tools';

/** A folder of shell scripts, each named after the program that it stands in for. Every call is recorded. */
export function standIns(scripts: Record<string, string>) {
  const folder = scratch();
  const log = join(folder, 'calls');
  for (const [name, body] of Object.entries(scripts)) {
    writeFiles(folder, { [name]: `#!/bin/sh\necho "${name} $*" >> '${log}'\n${body}\n` });
    chmodSync(join(folder, name), 0o755);
  }
  return {
    folder,
    path: `${folder}${delimiter}${process.env.PATH}`,
    calls: () => (existsSync(log) ? readFileSync(log, 'utf8').trim().split('\n') : []),
  };
}

/**
 * The real Podman, with a store of its own and no network, holding one busybox image. `env` makes a process use it.
 * There `docker` is Podman too, so that DataLad's adapter works and no test reaches an engine that it did not set up.
 */
export async function startPodman(image = 'localhost/tools:1') {
  requireTag('podman');
  const base = scratch();
  writeFiles(base, {
    'containers.conf': `[containers]\ndefault_ulimits=[]\nnetns="none"\n[engine]\nruntime="runc"\nevents_logger="none"\ntmp_dir="${base}/tmp"\n`,
    'storage.conf': `[storage]\ndriver="vfs"\ngraphroot="${base}/store"\nrunroot="${base}/run"\n`,
    'rootfs/etc/where': 'inside the container\n',
  });
  const bin = join(base, 'rootfs', 'bin');
  mkdirSync(bin);
  copyFileSync(await exec('/', 'sh', ['-c', 'command -v busybox']), join(bin, 'busybox'));
  for (const name of ['sh', 'cat', 'sort', 'sleep', 'wc']) symlinkSync('busybox', join(bin, name));
  const docker = standIns({ docker: 'exec podman "$@"' });
  const env = {
    CONTAINERS_CONF: join(base, 'containers.conf'),
    CONTAINERS_STORAGE_CONF: join(base, 'storage.conf'),
    PATH: docker.path,
  };
  const podman = (...args) => exec(base, 'podman', args, { env });
  await exec(base, 'tar', ['-C', 'rootfs', '-cf', 'rootfs.tar', '.']);
  await podman('import', '--quiet', 'rootfs.tar', image);
  return { env, image, podman, docker, stop: () => podman('rm', '--all', '--force', '--time=0') };
}
