import { folderNameFor } from '@shared/address';
import { publicDataset } from '@shared/pasted';
import { baseName, joinPath } from '@shared/paths';
import { CloudDownload, PackageOpen } from 'lucide-react';
import { runJob } from '../../engine/jobs';
import { type Services, services } from '../../shell/feature';
import { closeAllDialogs, openDialog } from '../../ui/dialogs';
import { LookDialog } from './LookDialog';

/** A public dataset's address. By its short name, a folder of that name here would be taken for it. */
export const addressOf = (short: string): string => publicDataset(short)?.source ?? short;

export function openClone(source: string, version?: string): void {
  // The clone opens, which a search further down would cover.
  closeAllDialogs();
  services['dataset.clone'](source, undefined, version);
}

export const lookAtSource: Services['source.look'] = (source, { version, onClone } = {}) =>
  openDialog(
    <LookDialog
      name={publicDataset(source)?.name ?? (folderNameFor(source) || source)}
      target={{ source }}
      version={version}
      next={{
        label: 'Clone…',
        icon: CloudDownload,
        run: (_, chosen) => (onClone ? onClone(chosen) : openClone(source, chosen)),
      }}
    />,
  );

export const lookIntoSubdataset: Services['source.lookInto'] = (dataset, path) =>
  openDialog(
    <LookDialog
      name={baseName(path)}
      target={{ dataset, path }}
      next={{
        label: 'Install',
        icon: PackageOpen,
        run: (inner) => runJob('dataset.install', { dataset, paths: [joinPath(path, inner)] }),
      }}
    />,
  );
