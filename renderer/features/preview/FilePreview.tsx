import { type ReactNode, useState } from 'react';
import type { FileProps } from '../../shell/feature';
import { Preview } from './Preview';

type Props = FileProps & { size?: number | null; full?: boolean; prose?: boolean };

function OneFile({ full = false, ...props }: Props): ReactNode {
  const [stream, setStream] = useState(false);
  return <Preview {...props} full={full} stream={stream} onStream={() => setStream(true)} />;
}

/** A preview for another feature's view. Each file starts anew, so none is read from afar without its click. */
export function FilePreview(props: Props): ReactNode {
  return <OneFile key={JSON.stringify([props.dataset, props.path, props.revision])} {...props} />;
}

export function Prose(props: FileProps): ReactNode {
  return <FilePreview {...props} prose />;
}
