import type { Safety } from '@shared/contract/storage';
import { formatBytes, formatNumber } from '@shared/format';
import { CircleMinus, Ellipsis, PackageMinus, Trash2 } from 'lucide-react';
import { type ReactNode, useState } from 'react';
import type { DatasetProps } from '../../shell/feature';
import { services } from '../../shell/feature';
import { Button, IconButton } from '../../ui/Button';
import { type MenuEntry, openMenu } from '../../ui/menu';
import { Badge } from '../../ui/status';
import { openFreeSpace } from './FreeDialog';
import { amountIn, withoutDoubts } from './totals';
import { SHIELDS, verdictOn } from './verdict';

const PAGE = 100;

function menuOf(dataset: string, { path }: Safety): MenuEntry[][] {
  const removals = [
    {
      label: 'Uninstall…',
      icon: PackageMinus,
      run: () => services['dataset.uninstall']({ dataset, paths: [path] }),
    },
    {
      label: 'Remove subdataset…',
      icon: Trash2,
      danger: true,
      run: () => services['dataset.remove']({ dataset, paths: [path] }),
    },
  ];
  return [
    [{ label: 'Free up space…', icon: CircleMinus, run: () => openFreeSpace(dataset, path) }],
    path === '' ? [] : removals,
  ];
}

function Figure({ count, text = formatNumber(count) }: { count: number; text?: string }): ReactNode {
  return <td className={count > 0 ? undefined : 'muted'}>{count > 0 ? text : '–'}</td>;
}

function State({ safety }: { safety: Safety }): ReactNode {
  const { tone, badge } = verdictOn([safety]);
  return (
    <Badge tone={tone} icon={SHIELDS[tone]}>
      {badge}
    </Badge>
  );
}

export function DatasetTable({ dataset, datasets }: DatasetProps & { datasets: Safety[] }): ReactNode {
  const [shown, setShown] = useState(PAGE);
  const rows = datasets.map((one) => ({ one, rank: verdictOn([one]).rank })).sort((a, b) => a.rank - b.rank);
  return (
    <>
      <table className="safety-table numeric">
        <thead>
          <tr>
            {['Dataset', 'State', 'Content here', 'Only here', 'Unpushed', 'Unsaved'].map((name) => (
              <th key={name}>{name}</th>
            ))}
            <th>
              <span className="unseen">Actions</span>
            </th>
          </tr>
        </thead>
        <tbody>
          {rows.slice(0, shown).map(({ one }) => {
            const certain = withoutDoubts(one);
            const alone = amountIn([certain], 'onlyHere', 'oldOnlyHere');
            const name = one.path || dataset.name;
            return (
              <tr key={one.path}>
                <th scope="row" className="clip" title={name}>
                  {name}
                </th>
                <td>
                  <State safety={one} />
                </td>
                <Figure count={one.here.files} text={formatBytes(one.here.bytes)} />
                <Figure count={alone.files} text={formatBytes(alone.bytes)} />
                <Figure count={certain.unpushed.commits} />
                <Figure count={one.unsaved} />
                <td>
                  <IconButton
                    small
                    icon={Ellipsis}
                    label={`More for ${name}`}
                    onClick={(event) => openMenu(event, menuOf(dataset.root, one))}
                  />
                </td>
              </tr>
            );
          })}
        </tbody>
      </table>
      {rows.length > shown && (
        <Button onClick={() => setShown(shown + PAGE)}>Show more of {formatNumber(rows.length)}</Button>
      )}
    </>
  );
}
