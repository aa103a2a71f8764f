import type { Safety } from '@shared/contract/storage';
import { formatBytes, formatNumber } from '@shared/format';
import { CircleMinus, Ellipsis, PackageMinus, ShieldAlert, ShieldCheck, Trash2 } from 'lucide-react';
import { type ReactNode, useState } from 'react';
import type { DatasetProps } from '../../shell/feature';
import { services } from '../../shell/feature';
import { Button, IconButton } from '../../ui/Button';
import { type MenuEntry, openMenu } from '../../ui/menu';
import { Badge } from '../../ui/status';
import { openFreeSpace } from './FreeDialog';
import { amountIn, isAtRisk } from './totals';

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
  if (isAtRisk(safety))
    return (
      <Badge tone="warn" icon={ShieldAlert}>
        At risk
      </Badge>
    );
  return safety.sameDisk.length > 0 ? (
    <Badge icon={ShieldAlert}>Same disk</Badge>
  ) : (
    <Badge tone="good" icon={ShieldCheck}>
      Safe
    </Badge>
  );
}

export function DatasetTable({ dataset, datasets }: DatasetProps & { datasets: Safety[] }): ReactNode {
  const [shown, setShown] = useState(PAGE);
  const rows = [...datasets].sort((a, b) => Number(isAtRisk(b)) - Number(isAtRisk(a)));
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
          {rows.slice(0, shown).map((one) => {
            const alone = amountIn([one], 'onlyHere', 'oldOnlyHere');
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
                <Figure count={one.unpushed.commits} />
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
