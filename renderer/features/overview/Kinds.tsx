import type { FileKinds } from '@shared/contract/description';
import { formatBytes, plural } from '@shared/format';
import type { ReactNode } from 'react';
import { useQuery } from '../../engine/use-query';
import { Section } from '../../ui/layout';
import { IfFailed } from '../../ui/status';

/** As many as there are colours. */
const KINDS_SHOWN = 5;
const SMALLEST_SHARE = 0.001;

function withRestAsOne(kinds: FileKinds['kinds']): FileKinds['kinds'] {
  const named = kinds.map((one) => ({ ...one, kind: one.kind.replace(/^_/, '') || 'no extension' }));
  const largest = named[0]?.bytes ?? 0;
  const shown = Math.min(KINDS_SHOWN, named.filter(({ bytes }) => bytes >= largest * SMALLEST_SHARE).length);
  if (named.length <= shown + 1) return named;
  const rest = named.splice(shown);
  const sum = (field: 'files' | 'bytes'): number => rest.reduce((total, one) => total + one[field], 0);
  return [...named, { kind: `${rest.length} other kinds`, files: sum('files'), bytes: sum('bytes') }];
}

export function Kinds(at: { dataset: string; revision?: string }): ReactNode {
  const query = useQuery('dataset.kinds', at);
  if (!query.data) return <IfFailed query={query} heading="The kinds of file cannot be counted" />;
  const kinds = withRestAsOne(query.data.kinds);
  // A new dataset has only its own settings.
  if (query.data.kinds.every(({ kind, bytes }) => kind === '' && bytes < 1000)) return null;
  return (
    <Section title="What takes the space">
      <div className="overview-shares" aria-hidden>
        {kinds.map(({ kind, bytes }) => (
          <span key={kind} style={{ flexGrow: bytes }} />
        ))}
      </div>
      <ul className="plain-list overview-kinds" aria-label="Kinds of file">
        {kinds.map(({ kind, files, bytes }) => (
          <li key={kind} className="row">
            <span className="grow clip" title={kind}>
              {kind}
            </span>
            <span className="muted small numeric">{plural(files, 'file')}</span>
            <span className="small numeric">{formatBytes(bytes)}</span>
          </li>
        ))}
      </ul>
    </Section>
  );
}
