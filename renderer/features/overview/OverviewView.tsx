import { FolderTree, PenLine } from 'lucide-react';
import type { ReactNode } from 'react';
import { type DatasetProps, services } from '../../shell/feature';
import { showView } from '../../shell/session';
import { Button } from '../../ui/Button';
import { Dialog } from '../../ui/Dialog';
import { openDialog } from '../../ui/dialogs';
import { ViewFrame } from '../../ui/layout';
import { openDescriptionForm } from './DescriptionDialog';
import { Overview } from './Overview';

function showVersion(dataset: string, tag: string): void {
  openDialog(
    <Dialog title={`Version ${tag}`} size="full">
      <div className="overview-version">
        <services.VersionBrowser dataset={dataset} revision={`refs/tags/${tag}`} />
      </div>
    </Dialog>,
  );
}

export function OverviewView({ dataset }: DatasetProps): ReactNode {
  const { root, name } = dataset;
  const actions = (
    <>
      <Button icon={PenLine} onClick={() => openDescriptionForm(root)}>
        Edit description…
      </Button>
      <Button icon={FolderTree} kind="primary" onClick={() => showView('files')}>
        Browse files
      </Button>
    </>
  );
  return (
    <ViewFrame title="Overview" layout="fill" actions={actions}>
      <Overview
        dataset={root}
        name={name}
        onShowPath={(path) => (path ? services.revealFile(path) : showView('files'))}
        onShowVersion={(tag) => showVersion(root, tag)}
      />
    </ViewFrame>
  );
}
