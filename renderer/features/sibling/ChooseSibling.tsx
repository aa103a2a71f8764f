import type { Standing } from '@shared/contract/copies';
import type { Sibling } from '@shared/contract/sibling';
import { Server } from 'lucide-react';
import type { ReactNode } from 'react';
import { useQuery } from '../../engine/use-query';
import { showView } from '../../shell/session';
import { Button } from '../../ui/Button';
import { Dialog } from '../../ui/Dialog';
import { closeAllDialogs } from '../../ui/dialogs';
import { Empty, Loaded } from '../../ui/status';

export interface Targets {
  options: Record<string, string>;
  /** The likeliest one. */
  first: string;
  /** The likeliest first. */
  ranked: string[];
  /** Special remotes, which take no history. */
  contentOnly: string[];
  standings: Record<string, Standing>;
}

function targetsAmong(siblings: Sibling[]): Targets | null {
  const usable = siblings.filter(({ enabled }) => enabled);
  const served = new Set(usable.flatMap(({ dependsOn }) => dependsOn));
  const rank = ({ name, kind, pushUrl, followed, takesContent }: Sibling): number =>
    (served.has(name) ? 0 : 8) +
    (kind === 'http' && !pushUrl ? 0 : 4) +
    (kind === 'special' ? 0 : 2) +
    (takesContent ? 2 : 0) +
    (followed ? 1 : 0);
  const ranked = [...usable].sort((a, b) => rank(b) - rank(a)).map(({ name }) => name);
  const [first] = ranked;
  if (!first) return null;
  return {
    first,
    ranked,
    options: Object.fromEntries(usable.map(({ name }) => [name, name])),
    standings: Object.fromEntries(usable.map(({ name, standing }) => [name, standing])),
    contentOnly: usable.flatMap(({ name, kind }) => (kind === 'special' ? [name] : [])),
  };
}

/** Draws a dialog that needs a sibling once they are known, or says that there is none. */
export function ChooseSibling({
  dataset,
  title,
  children,
}: {
  dataset: string;
  title: string;
  children(targets: Targets): ReactNode;
}): ReactNode {
  const listing = useQuery('sibling.list', { dataset });
  const targets = listing.data && targetsAmong(listing.data.siblings);
  if (targets) return children(targets);
  const add = (): void => {
    closeAllDialogs();
    showView('siblings');
  };
  return (
    <Dialog title={title}>
      <Loaded query={listing}>
        {() => (
          <Empty
            icon={Server}
            title="Nowhere to send it yet"
            action={
              <Button kind="primary" onClick={add}>
                Go to Siblings
              </Button>
            }
          >
            Add a sibling first: a copy of this dataset on another disk or a server.
          </Empty>
        )}
      </Loaded>
    </Dialog>
  );
}
