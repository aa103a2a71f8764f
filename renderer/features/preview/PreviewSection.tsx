import { baseName } from '@shared/paths';
import { Maximize2 } from 'lucide-react';
import type { ReactNode } from 'react';
import { useQuery } from '../../engine/use-query';
import type { DatasetProps, Item } from '../../shell/feature';
import { IconButton } from '../../ui/Button';
import { Dialog } from '../../ui/Dialog';
import { openDialog } from '../../ui/dialogs';
import { Section } from '../../ui/layout';
import { IfFailed } from '../../ui/status';
import { Preview } from './Preview';

export function openFullSize(dataset: string, path: string, size?: number | null): Promise<void> {
  return openDialog(
    <Dialog title={path} size="full">
      <Preview dataset={dataset} path={path} size={size} full />
    </Dialog>,
  );
}

/** The selected file, or the README of the selected folder or of the dataset. */
export function PreviewSection({ dataset: { root }, item }: DatasetProps & { item: Item | null }): ReactNode {
  const isFile = item?.kind === 'file' || item?.kind === 'symlink';
  const readme = useQuery(
    'preview.readme',
    isFile || item?.installed === false ? null : { dataset: root, path: item?.path ?? '' },
  );
  const path = isFile ? item.path : readme.data?.path;
  if (!path) return <IfFailed query={readme} heading="Lading could not look for a README" />;
  const size = isFile ? item.size : undefined;
  return (
    <Section
      title={isFile ? 'Preview' : baseName(path)}
      action={
        item?.content !== 'absent' && (
          <IconButton
            small
            icon={Maximize2}
            label="Show full size"
            onClick={() => openFullSize(root, path, size)}
          />
        )
      }
    >
      <Preview dataset={root} path={path} size={size} full={false} />
    </Section>
  );
}
