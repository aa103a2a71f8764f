import type { Desktop } from '@shared/contract/desktop';
import { contextBridge, ipcRenderer, webUtils } from 'electron';

const desktop: Desktop = {
  request: (name, ...args) => ipcRenderer.invoke('request', name, args) as never,
  on: (name, listener) => void ipcRenderer.on(`event:${name}`, (_event, value) => listener(value)),
  toEngine: (message) => ipcRenderer.send('engine', message),
  // Electron 32 replaced `File.path` with `webUtils`.
  pathOf: (file) => webUtils?.getPathForFile(file) ?? (file as File & { path: string }).path,
};

contextBridge.exposeInMainWorld('desktop', desktop);
