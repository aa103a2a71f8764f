import './ui/tokens.css';
import './ui/base.css';
import { createRoot } from 'react-dom/client';
import { App } from './app/App';
import { startCommands } from './app/commands';
import { registerFeatures } from './app/feature';
import { startFollowing } from './app/follow';
import { loadMachine, openDataset } from './app/session';
import { shell } from './app/shell-feature';
import { batches } from './batches/feature';
import { changes } from './changes/feature';
import { clone } from './clone/feature';
import { loadJobs } from './engine/jobs';
import { files } from './files/feature';
import { history } from './history/feature';
import { housekeeping } from './housekeeping/feature';
import { imports } from './imports/feature';
import { lineage } from './lineage/feature';
import { logins } from './logins/feature';
import { previews } from './previews/feature';
import { remotes } from './remotes/feature';
import { ria } from './ria/feature';
import { runs } from './runs/feature';
import { search } from './search/feature';
import { siblings } from './siblings/feature';
import { storage } from './storage/feature';
import { update } from './update/feature';

/** A folder dropped on the window opens, unless a view took the drop. */
function openDroppedFolders(): void {
  addEventListener('dragover', (event) => event.preventDefault());
  addEventListener('drop', (event) => {
    const file = event.defaultPrevented ? undefined : event.dataTransfer?.files[0];
    event.preventDefault();
    if (file && window.desktop) openDataset(window.desktop.pathOf(file));
  });
}

async function start(): Promise<void> {
  registerFeatures({
    shell,
    files,
    clone,
    ria,
    logins,
    remotes,
    changes,
    history,
    update,
    siblings,
    storage,
    runs,
    lineage,
    previews,
    search,
    imports,
    housekeeping,
    batches,
  });
  startCommands();
  startFollowing();
  openDroppedFolders();
  window.desktop?.on('open', openDataset);
  const folder =
    (await window.desktop?.request('startFolder')) ?? new URLSearchParams(location.search).get('dataset');
  if (folder) await openDataset(folder);
  createRoot(document.getElementById('root') as HTMLElement).render(<App />);
  await Promise.allSettled([loadMachine(), loadJobs()]);
}

start();
