import type { ContainerInfo } from '@shared/contract/container';
import { formatBytes } from '@shared/format';
import { relativeTo } from '@shared/paths';
import { ArrowDownToLine, Box, Check, Minus, Plus, RefreshCw, Trash2 } from 'lucide-react';
import { type ReactNode, useState } from 'react';
import { UnreadableSubdatasets } from '../../domain/UnreadableSubdatasets';
import { runJob } from '../../engine/jobs';
import { useQuery } from '../../engine/use-query';
import type { DatasetProps } from '../../shell/feature';
import { services } from '../../shell/feature';
import { Button, IconButton } from '../../ui/Button';
import { FormDialog } from '../../ui/Dialog';
import { openDialog } from '../../ui/dialogs';
import { Checkbox } from '../../ui/fields';
import { Card, Facts, Section } from '../../ui/layout';
import { Badge, Empty, IfFailed, Loaded, Notice } from '../../ui/status';
import { ContainerDialog } from './ContainerDialog';

const CONTENT = {
  here: ['good', 'here'],
  absent: ['plain', 'not here'],
  missing: ['bad', 'image missing'],
} as const;

interface ContainerProps {
  dataset: string;
  container: ContainerInfo;
}

function RemoveDialog({ dataset, container: { name } }: ContainerProps): ReactNode {
  const [removeImage, setRemoveImage] = useState(true);
  return (
    <FormDialog
      title={`Remove ${name}?`}
      submit="Remove"
      danger
      onSubmit={() => void runJob('container.remove', { dataset, name, removeImage })}
    >
      <p>
        New runs can no longer use it. Its image stays in the history, so earlier runs can still be verified.
      </p>
      <Checkbox
        label="Remove the image from the files too"
        hint="Earlier runs can then be rerun only from the state before them."
        value={removeImage}
        onChange={setRemoveImage}
      />
    </FormDialog>
  );
}

function ContainerCard({ dataset, container }: ContainerProps): ReactNode {
  const { name, image, within, content, size, callFormat, updateUrl, cannotRun } = container;
  const [tone, label] = CONTENT[content];
  return (
    <Card>
      <div className="row">
        <Box className="tone-accent" aria-hidden />
        <h3 className="clip">{name}</h3>
        <Badge tone={tone}>{label}</Badge>
        <span className="muted small grow">{size !== null && formatBytes(size)}</span>
        {content === 'absent' && (
          <Button
            small
            icon={ArrowDownToLine}
            onClick={() => services['content.get']({ dataset, paths: [image] })}
          >
            Get
          </Button>
        )}
        {within === '' && (
          <>
            <Button
              small
              icon={RefreshCw}
              onClick={() => openDialog(<ContainerDialog dataset={dataset} existing={container} />)}
            >
              Update…
            </Button>
            <IconButton
              small
              icon={Trash2}
              label={`Remove ${name}`}
              onClick={() => openDialog(<RemoveDialog dataset={dataset} container={container} />)}
            />
          </>
        )}
      </div>
      <Facts
        facts={{
          Subdataset: within !== '' && <code>{within}</code>,
          Image: <code>{relativeTo(image, within)}</code>,
          'Call format': callFormat ? <code>{callFormat}</code> : 'None: the image itself is run',
          Source: updateUrl && <code>{updateUrl}</code>,
        }}
      />
      {cannotRun && <Notice tone="warn">{cannotRun}</Notice>}
    </Card>
  );
}

function Runtimes(): ReactNode {
  const query = useQuery('container.runtimes', {});
  return (
    <Section title="Runtimes on this machine">
      <IfFailed query={query} heading="Lading could not look for them" />
      <div className="row wrap">
        {query.data?.runtimes.map(({ name, label, path }) => (
          <Badge
            key={name}
            tone={path ? 'good' : 'plain'}
            icon={path ? Check : Minus}
            title={path ?? undefined}
          >
            {label}
            {!path && ': not installed'}
          </Badge>
        ))}
      </div>
    </Section>
  );
}

/** The containers of a dataset and of its installed subdatasets. */
export function ContainerList({ dataset: { root } }: DatasetProps): ReactNode {
  const query = useQuery('container.list', { dataset: root, recursive: true });
  const add = (
    <Button
      kind={query.data?.containers.length ? 'plain' : 'primary'}
      icon={Plus}
      onClick={() => openDialog(<ContainerDialog dataset={root} />)}
    >
      Add a container…
    </Button>
  );
  return (
    <div className="view-scroll">
      <div className="view-page">
        <UnreadableSubdatasets subdatasets={query.data?.unreadable} />
        <Loaded query={query}>
          {({ containers }) =>
            containers.length === 0 ? (
              <Empty icon={Box} title="No containers yet" action={add}>
                A container keeps the software of an analysis in the dataset, so that it runs the same on any
                machine.
              </Empty>
            ) : (
              <Section title="Containers" action={add}>
                {containers.map((container) => (
                  <ContainerCard key={container.name} dataset={root} container={container} />
                ))}
              </Section>
            )
          }
        </Loaded>
        <Runtimes />
      </div>
    </div>
  );
}
