import './ui/tokens.css';
import './ui/base.css';
import { createRoot } from 'react-dom/client';
import { loadJobs } from './engine/jobs';
import { loadWindowState } from './engine/window-state';
import { batch } from './features/batch/feature';
import { bids } from './features/bids/feature';
import { changes } from './features/changes/feature';
import { container } from './features/container/feature';
import { content } from './features/content/feature';
import { dataset } from './features/dataset/feature';
import { files } from './features/files/feature';
import { history } from './features/history/feature';
import { housekeeping } from './features/housekeeping/feature';
import { imports } from './features/import/feature';
import { lineage } from './features/lineage/feature';
import { login } from './features/login/feature';
import { metadata } from './features/metadata/feature';
import { overview } from './features/overview/feature';
import { preview } from './features/preview/feature';
import { remote } from './features/remote/feature';
import { ria } from './features/ria/feature';
import { run } from './features/run/feature';
import { search } from './features/search/feature';
import { sibling } from './features/sibling/feature';
import { source } from './features/source/feature';
import { storage } from './features/storage/feature';
import { tree } from './features/tree/feature';
import { startCommands } from './shell/commands';
import { registerFeatures } from './shell/feature';
import { startFollowing } from './shell/follow';
import { App } from './shell/frame/App';
import { shell } from './shell/frame/feature';
import { startNavigation } from './shell/navigation';
import { openDataset } from './shell/session';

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
    batch,
    bids,
    changes,
    container,
    content,
    dataset,
    files,
    history,
    housekeeping,
    imports,
    lineage,
    login,
    metadata,
    overview,
    preview,
    remote,
    ria,
    run,
    search,
    sibling,
    source,
    storage,
    tree,
  });
  startCommands();
  startFollowing();
  openDroppedFolders();
  window.desktop?.on('open', (folder) => openDataset(folder));
  await loadWindowState();
  await startNavigation();
  createRoot(document.getElementById('root') as HTMLElement).render(<App />);
  // It fails only if the engine is lost, and is then asked again when that is back.
  await loadJobs().catch(() => {});
}

start();
