import type { Entry } from '@shared/contract/tree';
import { formatNumber } from '@shared/format';
import { joinPath } from '@shared/paths';
import { ChevronDown, ChevronRight, Database, File, Folder } from 'lucide-react';
import { type ReactNode, useState } from 'react';
import { useQuery } from '../../engine/use-query';
import { IconButton } from '../../ui/Button';
import { FormDialog } from '../../ui/Dialog';
import { openDialog } from '../../ui/dialogs';
import { Name } from '../../ui/Name';
import { Loaded } from '../../ui/status';
import './runs.css';

const ENTRIES_SHOWN = 300;
const ICONS = { subdataset: Database, folder: Folder, file: File, symlink: File };
const opens = ({ kind, installed }: Entry): boolean => kind === 'folder' || installed === true;

interface Picking {
  dataset: string;
  /** One folder, rather than any number of files and folders. */
  oneFolder: boolean;
  chosen: string[];
  toggle(path: string): void;
}

function Item({
  picking,
  entry,
  path,
  among,
}: {
  picking: Picking;
  entry: Entry;
  path: string;
  among: string[];
}): ReactNode {
  const [open, setOpen] = useState(false);
  const Icon = ICONS[entry.kind];
  return (
    <li>
      <div className="row">
        <span className="run-picker-twisty">
          {opens(entry) && (
            <IconButton
              small
              icon={open ? ChevronDown : ChevronRight}
              label={`Show what is in ${entry.name}`}
              aria-expanded={open}
              onClick={() => setOpen(!open)}
            />
          )}
        </span>
        <label className="row grow">
          <input
            type={picking.oneFolder ? 'radio' : 'checkbox'}
            checked={picking.chosen.includes(path)}
            onChange={() => picking.toggle(path)}
          />
          <Icon className="muted" aria-hidden />
          <Name name={entry.name} among={among} />
        </label>
      </div>
      {open && <Level picking={picking} folder={path} />}
    </li>
  );
}

function Level({ picking, folder }: { picking: Picking; folder: string }): ReactNode {
  const listing = useQuery('tree.list', { dataset: picking.dataset, path: folder });
  return (
    <Loaded query={listing}>
      {({ entries }) => {
        const offered = entries
          .filter((entry) => !/^\.(git|datalad)/.test(entry.name) && (!picking.oneFolder || opens(entry)))
          .sort((a, b) => Number(opens(b)) - Number(opens(a)));
        const names = offered.map(({ name }) => name);
        const more = offered.length - ENTRIES_SHOWN;
        return (
          <ul className="plain-list">
            {offered.slice(0, ENTRIES_SHOWN).map((entry) => (
              <Item
                key={entry.name}
                picking={picking}
                entry={entry}
                among={names}
                path={joinPath(folder, entry.name)}
              />
            ))}
            {more > 0 && (
              <li className="muted">{formatNumber(more)} more. A glob such as *.csv reaches them.</li>
            )}
            {offered.length === 0 && <li className="muted">Nothing to choose here.</li>}
          </ul>
        );
      }}
    </Loaded>
  );
}

interface PickerProps extends Pick<Picking, 'dataset' | 'oneFolder'> {
  title: string;
}

function Picker({ title, onPick, ...props }: PickerProps & { onPick(paths: string[]): void }): ReactNode {
  const [chosen, setChosen] = useState<string[]>([]);
  const toggle = (path: string): void =>
    setChosen(
      props.oneFolder
        ? [path]
        : chosen.includes(path)
          ? chosen.filter((other) => other !== path)
          : [...chosen, path],
    );
  return (
    <FormDialog title={title} submit="Choose" canSubmit={chosen.length > 0} onSubmit={() => onPick(chosen)}>
      <div className="run-picker">
        <Level picking={{ ...props, chosen, toggle }} folder="" />
      </div>
    </FormDialog>
  );
}

/** Lets the user pick paths from the dataset's tree. Empty if they cancel. */
export async function pickPaths(props: PickerProps): Promise<string[]> {
  const picked: string[] = [];
  await openDialog(<Picker {...props} onPick={(paths) => picked.push(...paths)} />);
  return picked;
}
