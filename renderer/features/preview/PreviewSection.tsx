import { baseName } from '@shared/paths';
import { Maximize2 } from 'lucide-react';
import { type ReactNode, useState } from 'react';
import { useQuery } from '../../engine/use-query';
import type { DatasetProps, Item } from '../../shell/feature';
import { IconButton } from '../../ui/Button';
import { Dialog } from '../../ui/Dialog';
import { openDialog } from '../../ui/dialogs';
import { Section } from '../../ui/layout';
import { IfFailed } from '../../ui/status';
import { Preview } from './Preview';

interface Shown {
  dataset: string;
  path: string;
  size?: number | null;
}

function FullSize({ streaming, ...shown }: Shown & { streaming: boolean }): ReactNode {
  const [stream, setStream] = useState(streaming);
  return (
    <Dialog title={shown.path} size="full">
      <Preview {...shown} full stream={stream} onStream={() => setStream(true)} />
    </Dialog>
  );
}

export function openFullSize(
  dataset: string,
  path: string,
  size?: number | null,
  streaming = false,
): Promise<void> {
  return openDialog(<FullSize {...{ dataset, path, size, streaming }} />);
}

/** The click that starts a preview without a download holds for as long as this file stays selected. */
function InInspector({ title, isAbsent, ...shown }: Shown & { title: string; isAbsent: boolean }): ReactNode {
  const [stream, setStream] = useState(false);
  return (
    <Section
      title={title}
      action={
        (!isAbsent || stream) && (
          <IconButton
            small
            icon={Maximize2}
            label="Show full size"
            onClick={() => openFullSize(shown.dataset, shown.path, shown.size, stream)}
          />
        )
      }
    >
      <Preview {...shown} full={false} stream={stream} onStream={() => setStream(true)} />
    </Section>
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
  return (
    <InInspector
      key={`${root} ${path}`}
      title={isFile ? 'Preview' : baseName(path)}
      isAbsent={item?.content === 'absent'}
      dataset={root}
      path={path}
      size={isFile ? item.size : undefined}
    />
  );
}
