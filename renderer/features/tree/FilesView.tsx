import { CircleCheck, Eye, EyeOff, FilePlus2, FolderOpen } from 'lucide-react';
import { type ReactNode, useMemo } from 'react';
import { runCommand } from '../../shell/commands';
import { type DatasetProps, ordered } from '../../shell/feature';
import { Button, IconButton, Segmented } from '../../ui/Button';
import { ViewFrame } from '../../ui/layout';
import { Panes } from '../../ui/Panes';
import { Empty } from '../../ui/status';
import { useRows } from './use-rows';
import './tree.css';
import { Inspector } from '../../domain/Inspector';
import { Breadcrumb } from './Breadcrumb';
import type { Filter } from './rows';
import { selectedItems } from './selection';
import { useFiles } from './store';
import { Tree } from './Tree';

const FILTERS: Record<Filter, string> = { all: 'All', here: 'Here', absent: 'Not here' };

function Nothing({ filter }: { filter: Filter }): ReactNode {
  if (filter === 'absent')
    return (
      <Empty icon={CircleCheck} title="Everything is here">
        No file is missing, and every subdataset is installed.
      </Empty>
    );
  if (filter === 'here')
    return (
      <Empty icon={FolderOpen} title="Nothing is here yet">
        Get a file, and it will show in this list.
      </Empty>
    );
  return (
    <Empty
      icon={FolderOpen}
      title="This dataset is empty"
      action={
        <Button kind="primary" icon={FilePlus2} onClick={() => runCommand('add-files')}>
          Add files…
        </Button>
      }
    >
      Whatever you put in its folder shows here too.
    </Empty>
  );
}

export function FilesView({ dataset }: DatasetProps): ReactNode {
  const rows = useRows(dataset.root);
  const filter = useFiles((files) => files.filter);
  const showHidden = useFiles((files) => files.showHidden);
  const selected = useFiles((files) => files.selected);

  const items = useMemo(() => selectedItems(rows, selected), [rows, selected]);

  const tools = (
    <>
      <Segmented
        label="Show"
        options={FILTERS}
        value={filter}
        onChange={(next) => useFiles.setState({ filter: next })}
      />
      <IconButton
        icon={showHidden ? Eye : EyeOff}
        label="Show hidden files"
        aria-pressed={showHidden}
        onClick={() => useFiles.setState({ showHidden: !showHidden })}
      />
    </>
  );
  const actions = ordered('fileActions')
    .filter(({ button }) => button === 'toolbar')
    .map(({ id, label, icon, primary, applies, run }) => (
      <Button
        key={id}
        icon={icon}
        kind={primary ? 'primary' : 'plain'}
        disabled={!applies(items, dataset)}
        onClick={() => run(items, dataset)}
      >
        {primary && items.length === 0 ? primary.labelForAll : label}
      </Button>
    ));
  return (
    <ViewFrame title="Files" layout="fill" tools={tools} actions={actions}>
      <Panes
        id="files"
        label="the inspector"
        side="end"
        width={380}
        pane={<Inspector dataset={dataset} items={items} />}
      >
        <div className="files">
          <Breadcrumb dataset={dataset} />
          {rows[0]?.type === 'empty' ? <Nothing filter={filter} /> : <Tree dataset={dataset} rows={rows} />}
        </div>
      </Panes>
    </ViewFrame>
  );
}
