import { ArrowDownToLine } from 'lucide-react';
import { type ReactNode, useState } from 'react';
import { runJob } from '../engine/jobs';
import type { FileProps } from '../shell/feature';
import { Button } from '../ui/Button';
import { Spinner } from '../ui/status';

interface Props {
  /** Without `revision`, a file as the work tree has it. */
  files: FileProps[];
  small?: boolean;
  children: string;
}

/** Gets the content of versions of files. No other file of the work tree changes. */
export function GetVersion({ files, small, children }: Props): ReactNode {
  const [isGetting, setGetting] = useState(false);
  const get = async (): Promise<void> => {
    setGetting(true);
    await Promise.allSettled(
      files.map(({ dataset, path, revision }) =>
        revision
          ? runJob('history.get', { dataset, revision, paths: [path] })
          : runJob('content.get', { dataset, paths: [path] }),
      ),
    );
    setGetting(false);
  };
  return (
    <Button small={small} icon={isGetting ? undefined : ArrowDownToLine} disabled={isGetting} onClick={get}>
      {isGetting && <Spinner />}
      {children}
    </Button>
  );
}
