import { ArrowDownToLine, CircleMinus, Copy, FolderOutput } from 'lucide-react';
import type { ReactNode } from 'react';
import { type Selection, services } from '../shell/feature';
import { Button } from '../ui/Button';
import { showProblem } from '../ui/Dialog';

export type SelectionUse = 'content.get' | 'content.drop' | 'content.copy' | 'dataset.export';

interface Props {
  dataset: string;
  disabled: boolean;
  /** Asked when a button is pressed, since the list may be long. */
  paths(use: SelectionUse): Promise<Required<Selection>['paths']>;
}

/** What can be done with the files that a search or a filter has found. */
export function SelectionButtons({ dataset, disabled, paths }: Props): ReactNode {
  const press = (use: SelectionUse): { disabled: boolean; onClick(): unknown } => ({
    disabled,
    onClick: () =>
      paths(use).then(
        (found) => services[use]({ dataset, paths: found }),
        (error) => showProblem('The files could not be listed', error),
      ),
  });
  return (
    <>
      <Button icon={FolderOutput} {...press('dataset.export')}>
        Export…
      </Button>
      <Button icon={Copy} {...press('content.copy')}>
        Copy to…
      </Button>
      <Button icon={CircleMinus} {...press('content.drop')}>
        Drop…
      </Button>
      <Button icon={ArrowDownToLine} kind="primary" {...press('content.get')}>
        Get
      </Button>
    </>
  );
}
