import type { Result } from '@shared/contract';
import type { Sibling } from '@shared/contract/sibling';
import { formatNumber, formatShare, plural } from '@shared/format';
import {
  Archive,
  ArrowDown,
  ArrowUp,
  Check,
  Cloud,
  Ellipsis,
  Globe,
  HardDrive,
  type LucideIcon,
  Pencil,
  Radar,
  RefreshCw,
  Server,
  ShieldCheck,
  Unplug,
} from 'lucide-react';
import type { ReactNode } from 'react';
import { StandingLine } from '../../domain/standing';
import { runJob } from '../../engine/jobs';
import { services } from '../../shell/feature';
import { Button, IconButton } from '../../ui/Button';
import { openDialog } from '../../ui/dialogs';
import { type MenuEntry, openMenu } from '../../ui/menu';
import { Badge, Bar } from '../../ui/status';
import { openBackUp } from './BackUpDialog';
import { EditSiblingDialog, RemoveSiblingDialog, type SiblingProps } from './EditDialogs';
import { EnableDialog } from './EnableDialog';
import { openPush } from './PushDialog';
import { Recovery } from './Recovery';

const KINDS: Record<Sibling['kind'], [LucideIcon, string]> = {
  path: [HardDrive, 'Folder'],
  ssh: [Server, 'SSH'],
  http: [Globe, 'Web'],
  ria: [Archive, 'RIA store'],
  special: [Cloud, 'Special remote'],
  other: [Globe, 'git'],
};

function History({ sibling: { ahead, behind, standing } }: { sibling: Sibling }): ReactNode {
  if (ahead === null || behind === null) return <span className="muted">Takes no history</span>;
  if (standing.state === 'gone') return <span className="muted">None left</span>;
  if (ahead === 0 && behind === 0 && standing.state === 'unchecked')
    return <span className="muted">Up to date when it was last seen</span>;
  if (ahead === 0 && behind === 0)
    return (
      <span className="row tone-good">
        <Check aria-hidden />
        Up to date
      </span>
    );
  return (
    <span className="row wrap numeric">
      {ahead > 0 && (
        <span className="row tone-warn">
          <ArrowUp aria-hidden />
          {plural(ahead, 'commit')} to push
        </span>
      )}
      {behind > 0 && (
        <span className="row tone-accent">
          <ArrowDown aria-hidden />
          {plural(behind, 'commit')} to get
        </span>
      )}
    </span>
  );
}

function Content({
  sibling: { holds, takesContent, annexIgnore, dependsOn, standing },
  total,
}: {
  sibling: Sibling;
  total: Result<'sibling.list'>['content'];
}): ReactNode {
  if (!takesContent && holds.files === 0) return <span className="muted">Takes no content</span>;
  if (annexIgnore && holds.files === 0 && standing.state !== 'gone')
    return <span className="muted">Holds none. Content goes to {dependsOn.join(', ')}</span>;
  if (total.files === 0) return <span className="muted">No annexed files</span>;
  const share = total.bytes > 0 ? holds.bytes / total.bytes : holds.files / total.files;
  return (
    <span className="sibling-share numeric">
      <Bar
        value={share}
        tone={standing.state === 'unchecked' ? 'plain' : holds.files === total.files ? 'good' : 'accent'}
      />
      {formatShare(holds.bytes, total.bytes)} · {formatNumber(holds.files)} of {plural(total.files, 'file')}
    </span>
  );
}

function rulesOf(
  { wanted, required, groups, dependsOn, defaultRefs, datasets }: Sibling,
  of: number,
): string {
  const rules = [
    datasets < of && `In ${formatNumber(datasets)} of ${plural(of, 'dataset')}`,
    wanted && `Wants ${wanted}`,
    required && `Requires ${required}`,
    groups.length > 0 && `Group ${groups.join(', ')}`,
    dependsOn.length > 0 && `Pushes to ${dependsOn.join(', ')} first`,
    defaultRefs.length > 0 && `Always sends ${defaultRefs.join(', ')}`,
  ];
  return rules.filter(Boolean).join(' · ');
}

function menuOf(props: SiblingProps): MenuEntry[][] {
  const { dataset, sibling } = props;
  const update = {
    label: 'Update from it…',
    icon: RefreshCw,
    run: () => services['dataset.update'](dataset, sibling.name),
  };
  const check = {
    label: 'Check now',
    icon: Radar,
    run: () => runJob('sibling.fetch', { dataset: dataset.root, name: sibling.name, recursive: true }),
  };
  return [
    [
      { label: 'Back up…', icon: ShieldCheck, run: () => openBackUp(dataset.root, [sibling.name]) },
      ...(sibling.kind === 'special' ? [] : [update]),
      check,
    ],
    [
      { label: 'Edit…', icon: Pencil, run: () => openDialog(<EditSiblingDialog {...props} />) },
      {
        label: 'Remove…',
        icon: Unplug,
        danger: true,
        run: () => openDialog(<RemoveSiblingDialog {...props} />),
      },
    ],
  ];
}

export function SiblingCard({
  listing,
  ...props
}: SiblingProps & { listing: Result<'sibling.list'> }): ReactNode {
  const { dataset, sibling } = props;
  const { name, enabled, trust } = sibling;
  const [Icon, kind] = KINDS[sibling.kind];
  const rules = rulesOf(sibling, listing.datasets);
  return (
    <li className="card sibling" aria-label={name}>
      <span className="sibling-icon">
        <Icon aria-hidden />
      </span>
      <div className="stack tight">
        <div className="row">
          <h2 className="clip">{name}</h2>
          <Badge>{sibling.type ? `${kind}: ${sibling.type}` : kind}</Badge>
          {sibling.followed && (
            <Badge tone="accent" title="The present branch follows this sibling">
              Followed
            </Badge>
          )}
          {!enabled && <Badge tone="warn">Not enabled</Badge>}
          {trust !== 'semitrusted' && <Badge tone={trust === 'trusted' ? 'plain' : 'warn'}>{trust}</Badge>}
        </div>
        {sibling.url && (
          <span className="mono muted clip" title={sibling.url}>
            {sibling.url}
          </span>
        )}
      </div>
      <div className="row">
        {enabled ? (
          <>
            <Button onClick={() => openPush({ dataset: dataset.root, to: name })}>Push…</Button>
            <IconButton
              icon={Ellipsis}
              label={`More for ${name}`}
              onClick={(event) => openMenu(event, menuOf(props))}
            />
          </>
        ) : (
          <Button
            onClick={() =>
              openDialog(
                <EnableDialog
                  dataset={dataset.root}
                  remote={{ name, type: sibling.type ?? '', location: sibling.url }}
                />,
              )
            }
          >
            Enable…
          </Button>
        )}
      </div>
      <dl className="sibling-state">
        <div>
          <dt>History</dt>
          <dd>
            <History sibling={sibling} />
          </dd>
        </div>
        <div>
          <dt>Content</dt>
          <dd>
            <Content sibling={sibling} total={listing.content} />
          </dd>
        </div>
      </dl>
      {enabled && (
        <div className="sibling-rules row">
          <div className="grow">
            <StandingLine standing={sibling.standing} />
          </div>
          <Recovery {...props} listing={listing} />
        </div>
      )}
      {rules && <p className="sibling-rules muted small breaks">{rules}</p>}
    </li>
  );
}
