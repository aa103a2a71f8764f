import type { Problem } from '../errors';
import type { FromEngine, ToEngine } from './messages';

export interface Choice {
  kind: 'folder' | 'file' | 'files';
  title: string;
  startAt?: string;
}

export interface MenuCommand {
  id: string;
  label: string;
  menu: 'file' | 'dataset' | 'view' | 'help';
  /** Commands with the same hundred share a group in the menu. */
  order: number;
  /** In Electron's accelerator syntax, such as `CmdOrCtrl+O`. */
  shortcut?: string;
  enabled: boolean;
}

/** What the page may ask of Electron's main process. */
export interface DesktopRequests {
  choose(choice: Choice): Promise<string[]>;
  openFile(dataset: string, path: string): Promise<void>;
  /** Answers with why it could not. For a terminal, the path is a folder's. */
  openIn(program: 'terminal' | 'editor', dataset: string, path: string): Promise<Problem | null>;
  showInFolder(dataset: string, path: string): Promise<void>;
  openLink(url: string): Promise<void>;
  setMenu(commands: MenuCommand[]): Promise<void>;
  /** The folder named on the command line, if any. */
  startFolder(): Promise<string | null>;
}

export interface DesktopEvents {
  engine: FromEngine;
  command: string;
  open: string;
}

/** `window.desktop`, set by the preload script. A served window has none. */
export interface Desktop {
  request<K extends keyof DesktopRequests>(
    name: K,
    ...args: Parameters<DesktopRequests[K]>
  ): ReturnType<DesktopRequests[K]>;
  on<K extends keyof DesktopEvents>(name: K, listener: (value: DesktopEvents[K]) => void): void;
  toEngine(message: ToEngine): void;
  pathOf(file: File): string;
}

/** Entries whose `order` has the same hundred stand together in a menu. */
export const menuGroup = (order = 0): number => Math.floor(order / 100);

export const CONTENT_SECURITY_POLICY = [
  "default-src 'none'",
  "script-src 'self'",
  "style-src 'self'",
  "font-src 'self'",
  "img-src 'self' blob: data:",
  "media-src 'self' blob:",
  "connect-src 'self'",
  "worker-src 'self'",
  "base-uri 'self'",
  "form-action 'none'",
  "frame-ancestors 'none'",
].join('; ');
