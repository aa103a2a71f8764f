import { folderNameFor } from '@shared/address';
import { type Problem, toProblem } from '@shared/errors';
import { Warehouse } from 'lucide-react';
import { type ReactNode, useEffect, useState } from 'react';
import { lastStore, rememberStore } from '../../domain/last-ria-store';
import { call } from '../../engine/client';
import { useQuery } from '../../engine/use-query';
import { services } from '../../shell/feature';
import { machinePath, openDataset, useHome } from '../../shell/session';
import { Button } from '../../ui/Button';
import { choose, PathField } from '../../ui/choose';
import { Dialog } from '../../ui/Dialog';
import { useCloseDialog } from '../../ui/dialogs';
import { TextField } from '../../ui/fields';
import { Empty, Loaded, ProblemNotice } from '../../ui/status';
import './ria.css';
import { type CloneActions, StoreList } from './StoreList';

function Listing({ url, actions }: { url: string; actions: CloneActions }): ReactNode {
  const query = useQuery('ria.browse', { url });
  const found = query.data?.url;
  useEffect(() => {
    if (found) rememberStore(found);
  }, [found]);
  return <Loaded query={query}>{(store) => <StoreList store={store} actions={actions} />}</Loaded>;
}

export function BrowseDialog(): ReactNode {
  const close = useCloseDialog();
  const [typed, setTyped] = useState(lastStore);
  const [shown, setShown] = useState({ url: '', turn: 0 });
  const [folder, setFolder] = useState(useHome());
  const [cloning, setCloning] = useState<string>();
  const [problem, setProblem] = useState<Problem>();
  const show = (url: string): void => {
    setTyped(url);
    setProblem(undefined);
    setShown({ url: url.trim(), turn: shown.turn + 1 });
  };
  const pick = async (): Promise<void> => {
    const [path] = await choose({ kind: 'folder', title: 'Choose a RIA store' });
    if (path) show(path);
  };
  const actions: CloneActions = {
    cloning,
    async clone(source) {
      const destination = machinePath(folder, folderNameFor(source));
      setCloning(source);
      setProblem(undefined);
      try {
        await call('dataset.clone', { source, destination });
        close();
        await openDataset(destination);
      } catch (error) {
        setProblem(toProblem(error));
      }
      setCloning(undefined);
    },
    customise(source) {
      close();
      services['dataset.clone'](source, folder);
    },
  };
  return (
    <Dialog title="Browse a RIA store" size="wide">
      <form
        onSubmit={(event) => {
          event.preventDefault();
          show(typed);
        }}
      >
        <TextField
          label="Store"
          autoFocus
          placeholder="A folder, or ria+ssh://host/path"
          value={typed}
          onChange={setTyped}
          after={
            <>
              <Button onClick={pick}>Browse…</Button>
              <Button type="submit" kind="primary" disabled={typed.trim() === ''}>
                Show
              </Button>
            </>
          }
        />
      </form>
      <div className="store">
        {shown.url ? (
          <Listing key={shown.turn} url={shown.url} actions={actions} />
        ) : (
          <Empty icon={Warehouse} title="See what a store holds">
            Give a store on a disk or an SSH server to list its datasets and clone one.
          </Empty>
        )}
      </div>
      {problem && <ProblemNotice problem={problem} />}
      <PathField kind="folder" label="Clone into" value={folder} onChange={setFolder} />
    </Dialog>
  );
}
