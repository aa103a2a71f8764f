import type { Result } from '@shared/contract';
import { formatBytes } from '@shared/format';
import { ArrowDownToLine, Eye, ShieldQuestion } from 'lucide-react';
import type { ReactNode } from 'react';
import { GetVersion } from '../../domain/GetVersion';
import { useIsGetting } from '../../domain/getting';
import { useQuery } from '../../engine/use-query';
import { services } from '../../shell/feature';
import { Button } from '../../ui/Button';
import { Disclosure } from '../../ui/fields';
import { Badge, IfFailed, Spinner } from '../../ui/status';

interface Props {
  dataset: string;
  path: string;
  revision?: string;
  size?: number | null;
  /** `false` in a dataset that is only looked into. */
  canGet: boolean;
}

const COUNTED_EVERY_MS = 700;

function GetButton({
  dataset,
  path,
  revision,
  canGet,
  small,
  children,
}: Props & { small?: boolean; children: string }): ReactNode {
  const getting = useIsGetting(path);
  if (!canGet) return null;
  if (revision)
    return (
      <GetVersion small={small} files={[{ dataset, path, revision }]}>
        Get this version
      </GetVersion>
    );
  return (
    <Button
      small={small}
      icon={getting ? undefined : ArrowDownToLine}
      disabled={getting}
      onClick={() => services['content.get']({ dataset, paths: [path] })}
    >
      {getting && <Spinner />}
      {children}
    </Button>
  );
}

function WhyNot({ unusable }: Pick<Result<'preview.sources'>, 'unusable'>): ReactNode {
  return (
    <div className="small muted">
      <Disclosure label="Why it needs a download">
        {unusable.map(({ source, message }) => (
          <p key={source} className="breaks">
            <strong>{source}</strong>: {message}
          </p>
        ))}
      </Disclosure>
    </div>
  );
}

/** The two ways to see a file that is not here. Neither contacts anybody before its click. */
export function NotHere({ onStream, ...props }: Props & { onStream?(): void }): ReactNode {
  const { dataset, path, revision, size, canGet } = props;
  const sources = useQuery('preview.sources', { dataset, path, revision });
  const { usable = [], unusable = [] } = sources.data ?? {};
  return (
    <div className="preview-absent">
      <p className="muted">
        {!canGet
          ? 'Its content is not here. A clone of the dataset can get it.'
          : typeof size === 'number'
            ? `${formatBytes(size)} to download`
            : 'The content is still to be downloaded'}
      </p>
      <GetButton {...props}>Get and preview</GetButton>
      {onStream && usable.length > 0 && (
        <Button
          icon={Eye}
          title={`Reads only the parts that are shown, from ${usable[0]}`}
          onClick={onStream}
        >
          Preview without downloading
        </Button>
      )}
      {usable.length === 0 && unusable.length > 0 && <WhyNot unusable={unusable} />}
      <IfFailed query={sources} heading="Lading could not look where this file is" />
    </div>
  );
}

/** Stands above the preview of a file that is not here. */
export function StreamedNote(props: Props): ReactNode {
  const { dataset, path, revision, size } = props;
  const { source, bytes = 0 } =
    useQuery('preview.fetched', { dataset, path, revision }, () => COUNTED_EVERY_MS).data ?? {};
  const whole = typeof size === 'number' ? ` of ${formatBytes(size)}` : '';
  return (
    <div className="preview-streamed small">
      <Badge tone="warn" icon={ShieldQuestion}>
        Unverified
      </Badge>
      <p className="breaks">
        <span className="numeric">
          {source ? `${formatBytes(bytes)}${whole} read from ${source}.` : 'Nothing has been read yet.'}
        </span>{' '}
        <span className="muted">It is not checked against the checksum, and not saved.</span>
      </p>
      <GetButton {...props} small>
        Get the file
      </GetButton>
    </div>
  );
}
