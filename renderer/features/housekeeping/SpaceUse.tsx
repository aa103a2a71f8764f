import type { Share } from '@shared/contract/housekeeping';
import { formatBytes } from '@shared/format';
import { baseName, parentPath } from '@shared/paths';
import type { ReactNode } from 'react';
import { useQuery } from '../../engine/use-query';
import type { DatasetProps } from '../../shell/feature';
import { services } from '../../shell/feature';
import { Figures, Section } from '../../ui/layout';
import { Name } from '../../ui/Name';
import { Bar, Loaded } from '../../ui/status';

function Shares({
  title,
  shares,
  label,
}: {
  title: string;
  shares: Share[];
  label(name: string): ReactNode;
}): ReactNode {
  if (shares.length === 0) return null;
  return (
    <div>
      <h3>{title}</h3>
      <ul className="plain-list">
        {shares.map(({ name, bytes }) => (
          <li className="row" key={name}>
            <span className="row grow">{label(name)}</span>
            <Bar value={bytes / (shares[0]?.bytes || 1)} />
            <span className="housekeeping-size muted numeric">{formatBytes(bytes)}</span>
          </li>
        ))}
      </ul>
    </div>
  );
}

export function SpaceUse({ dataset }: DatasetProps): ReactNode {
  const space = useQuery('housekeeping.space', { dataset: dataset.root });
  const names = space.data?.largest.map(({ name }) => baseName(name));
  const link = (path: string): ReactNode => (
    <button type="button" className="link clip" onClick={() => services.revealFile(path)}>
      <Name name={baseName(path) || dataset.name} among={names} title={path} />
    </button>
  );
  const linkWithFolder = (path: string): ReactNode => (
    <span className="path-label">
      {link(path)}
      <span className="clip muted">{baseName(parentPath(path))}</span>
    </span>
  );
  return (
    <Section title="What takes the space">
      <Loaded query={space}>
        {({ current, other, gitBytes, leftoverBytes, datasets, kinds, largest }) => (
          <>
            <Figures
              figures={{
                'Current files': formatBytes(current.bytes),
                'Other versions': formatBytes(other.bytes),
                'git history': formatBytes(gitBytes),
                ...(leftoverBytes > 0 && { 'Unfinished or damaged': formatBytes(leftoverBytes) }),
              }}
            />
            <div className="shares">
              <Shares title="Largest files" shares={largest} label={linkWithFolder} />
              <Shares
                title="By type"
                shares={kinds}
                label={(name) => <span className="clip">{name || 'No extension'}</span>}
              />
              <Shares title="By dataset" shares={datasets.length > 1 ? datasets : []} label={link} />
            </div>
          </>
        )}
      </Loaded>
    </Section>
  );
}
