import type { DatasetInfo } from '@shared/contract/dataset';
import { lastName } from '@shared/paths';
import { ChevronsUpDown, CornerLeftUp, Database, GitBranch, Search, X } from 'lucide-react';
import type { MouseEvent, ReactNode } from 'react';
import { useQuery } from '../../engine/use-query';
import { openMenu } from '../../ui/menu';
import { allCommands, runCommand, shortcutLabel } from '../commands';
import { type DatasetProps, ordered, type View } from '../feature';
import { closeDataset, openDataset, showView, useSession } from '../session';

function Switcher({ dataset }: { dataset: DatasetInfo }): ReactNode {
  const recent = useQuery('app.recent', {}).data?.datasets ?? [];
  const { superdataset } = dataset;
  const open = (event: MouseEvent): void =>
    openMenu(event, [
      allCommands()
        .filter(({ welcome }) => welcome)
        .map(({ id, label, icon, shortcut }) => ({
          label,
          icon,
          hint: shortcutLabel(shortcut),
          run: () => runCommand(id),
        })),
      [
        ...(superdataset
          ? [
              {
                label: `Up to ${lastName(superdataset)}`,
                icon: CornerLeftUp,
                run: () => openDataset(superdataset),
              },
            ]
          : []),
        ...recent
          .filter(({ path, exists }) => exists && path !== dataset.root)
          .map(({ path }) => ({
            label: lastName(path),
            icon: Database,
            hint: path,
            run: () => openDataset(path),
          })),
      ],
      [{ label: 'Close dataset', icon: X, run: closeDataset }],
    ]);
  return (
    <button type="button" className="switcher" aria-haspopup="menu" title={dataset.root} onClick={open}>
      <img src="icon.svg" alt="Switch dataset:" width={26} height={26} />
      <span className="grow rail-label">
        <strong className="clip">{dataset.name}</strong>
        <span className="row muted small">
          <GitBranch aria-hidden />
          <span className="clip">{dataset.branch ?? 'no branch'}</span>
        </span>
      </span>
      <ChevronsUpDown className="muted rail-label" aria-hidden />
    </button>
  );
}

const always = (): boolean => true;

function RailItem({ view, dataset }: DatasetProps & { view: View }): ReactNode {
  const { id, label, icon: Icon, Count, useIsOffered = always } = view;
  const current = useSession((session) => session.view);
  if (!useIsOffered(dataset) && id !== current) return null;
  return (
    <button
      type="button"
      className="rail-item"
      title={label}
      aria-current={id === current ? 'page' : undefined}
      onClick={() => showView(id)}
    >
      <Icon aria-hidden />
      <span className="grow rail-label">{label}</span>
      {Count && (
        <span className="rail-label muted small numeric">
          <Count dataset={dataset} />
        </span>
      )}
    </button>
  );
}

export function Rail({ dataset }: DatasetProps): ReactNode {
  return (
    <nav className="rail" aria-label="Views">
      <Switcher dataset={dataset} />
      <button
        type="button"
        className="rail-item rail-search"
        title="Search"
        onClick={() => runCommand('palette')}
      >
        <Search aria-hidden />
        <span className="grow rail-label">Search</span>
        <kbd className="rail-label" aria-hidden>
          {shortcutLabel('CmdOrCtrl+K')}
        </kbd>
      </button>
      {ordered('views').map((view) => (
        <RailItem key={view.id} view={view} dataset={dataset} />
      ))}
    </nav>
  );
}
