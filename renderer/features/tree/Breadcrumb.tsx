import { baseName, withFolders } from '@shared/paths';
import { ChevronRight } from 'lucide-react';
import type { ReactNode } from 'react';
import type { DatasetProps } from '../../shell/feature';
import { Name } from '../../ui/Name';
import { revealFile, useFiles } from './store';

/** The folders above the row that has the keyboard, each of which leads to its own row. */
export function Breadcrumb({ dataset }: DatasetProps): ReactNode {
  const cursor = useFiles((files) => files.cursor ?? '');
  const gone = useFiles((files) => files.gone);
  const paths = ['', ...[...withFolders([cursor])].reverse()];
  return (
    <div className="crumbs">
      <ol aria-label="Breadcrumb">
        {paths.map((path) => (
          <li key={path}>
            {path !== '' && <ChevronRight aria-hidden />}
            <button
              type="button"
              aria-current={path === cursor ? 'location' : undefined}
              onClick={() => revealFile(path, 'as-shown')}
            >
              <Name name={path === '' ? dataset.name : baseName(path)} />
            </button>
          </li>
        ))}
      </ol>
      {gone !== null && (
        <p className="row muted" role="status">
          <Name name={baseName(gone)} /> is no longer here.
        </p>
      )}
    </div>
  );
}
