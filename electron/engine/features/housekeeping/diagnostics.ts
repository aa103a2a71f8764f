import { access, constants, statfs } from 'node:fs/promises';
import { arch, availableParallelism, release, totalmem, type } from 'node:os';
import type { Parsed, Result } from '@shared/contract';
import { formatBytes } from '@shared/format';
import { version } from '../../../../package.json';
import { hasAnnex } from '../../annex/init';
import { type Config, readConfig } from '../../git/config';
import { readHead } from '../../git/refs';
import { type Dataset, datasetId, openDataset } from '../../model/dataset';
import { childrenOf } from '../../model/hierarchy';
import { holdsHistory } from '../../model/siblings/configured';
import { readSiblings } from '../../model/siblings/siblings';
import { freeBytes } from '../../system/files';
import { run } from '../../system/spawn';
import { versionOf } from '../../system/versions';

// Every value is a version, a count or one of a few fixed words, so none can carry a secret.

type Facts = Record<string, string>;

/** By the numbers that Linux's statfs gives. */
const FILE_SYSTEMS: Record<number, string> = {
  61267: 'ext',
  1481003842: 'XFS',
  2435016766: 'Btrfs',
  801189825: 'ZFS',
  26985: 'NFS',
  198183888: 'Lustre',
  1196443219: 'GPFS',
  4266872130: 'SMB',
  4283649346: 'SMB',
  19780: 'FAT',
  538032816: 'exFAT',
  1702057286: 'FUSE',
  16914836: 'tmpfs',
  2035054128: 'overlay',
};
const REMOTE_TYPES =
  /^(ora|ria|datalad|datalad-archives|S3|directory|rsync|rclone|webdav|git|git-lfs|httpalso|gcrypt)$/;

const yesNo = (answer: boolean): string => (answer ? 'yes' : 'no');

function tallied(kinds: string[]): string {
  const parts = [...new Set(kinds)]
    .sort()
    .map((kind) => `${kinds.filter((other) => other === kind).length} ${kind}`);
  return parts.join(', ') || 'none';
}

async function tools(): Promise<Facts> {
  const ssh = await run('ssh', ['-V'], { logged: false }).catch(() => null);
  const asked = ['git', 'git-annex', 'podman', 'docker', 'apptainer', 'singularity', 'sbatch'];
  const versions = await Promise.all(asked.map((name) => versionOf(name)));
  return {
    ...Object.fromEntries(asked.map((name, at) => [name, versions[at] ?? 'not available'])),
    ssh: /\d[\w.]*/.exec(ssh?.stderr ?? '')?.[0] ?? 'not available',
  };
}

async function datasetFacts(dataset: Dataset, config: Config): Promise<Facts> {
  const [annexed, id, head, children, { all, here }] = await Promise.all([
    hasAnnex(dataset),
    datasetId(dataset),
    readHead(dataset),
    childrenOf({ dataset, prefix: '' }),
    readSiblings(dataset, config),
  ]);
  const kinds = all.filter(holdsHistory).map(({ address }) => address.kind);

  const types = all.flatMap(({ special }) => special?.type ?? []);
  return {
    Kind: `${annexed ? 'git-annex' : 'plain git'}${id ? ', DataLad dataset' : ''}`,
    ...(annexed && {
      'Annex version': here ? String(Number(config.get('annex.version'))) : 'not initialised',
    }),
    Branch: head.adjusted ? 'adjusted' : head.branch ? 'ordinary' : 'detached',
    Subdatasets: `${children.length}, ${children.filter(({ state }) => state === 'installed').length} installed`,
    'git siblings': tallied(
      kinds.map((kind) => (kind === 'http' ? 'HTTP' : kind === 'folder' ? 'local' : 'SSH or other')),
    ),
    'Special remotes': tallied(types.map((kind) => (REMOTE_TYPES.test(kind) ? kind : 'other'))),
    'Author is set': yesNo(!!config.get('user.name') && !!config.get('user.email')),
  };
}

/** As git and git-annex found it when they set the clone up; probing again would mean writing. */
async function fileSystemFacts({ root, gitDir }: Dataset, config: Config): Promise<Facts> {
  const [disk, free, writable] = await Promise.all([
    statfs(root).catch(() => null),
    freeBytes(root),
    access(gitDir, constants.W_OK).then(
      () => true,
      () => false,
    ),
  ]);
  return {
    Type: (process.platform === 'linux' && FILE_SYSTEMS[disk?.type ?? 0]) || 'unknown',
    Free: free === null ? 'unknown' : formatBytes(free),
    Writable: yesNo(writable),
    Symlinks: yesNo(config.flag('core.symlinks', true)),
    'Executable bit': yesNo(config.flag('core.filemode', true)),
    'Tells case apart': yesNo(!config.flag('core.ignorecase')),
    'Write protection': yesNo(!config.flag('annex.crippledfilesystem')),
    'POSIX locks': yesNo(!config.flag('annex.pidlock')),
  };
}

export async function diagnose(
  params: Parsed<'housekeeping.diagnostics'>,
): Promise<Result<'housekeeping.diagnostics'>> {
  const dataset = params.dataset === undefined ? undefined : openDataset(params.dataset);
  const sections: Record<string, Facts> = {
    Lading: {
      Version: version,
      Runtime: [
        process.versions.electron && `Electron ${process.versions.electron}`,
        `Node ${process.versions.node}`,
      ]
        .filter(Boolean)
        .join(', '),
      System: `${type()} ${/^[\d.]*/.exec(release())?.[0]} ${arch()}`,
      Machine: `${availableParallelism()} cores, ${formatBytes(totalmem())}`,
    },
    Tools: await tools(),
  };
  if (dataset) {
    const config = await readConfig(dataset);
    sections.Dataset = await datasetFacts(dataset, config);
    sections['File system'] = await fileSystemFacts(dataset, config);
  }
  return { sections };
}
