import type { DatasetInfo } from '@shared/contract/dataset';
import type { MenuCommand } from '@shared/contract/desktop';
import type { ImportRecipe } from '@shared/contract/import';
import type { Entry } from '@shared/contract/tree';
import type { LucideIcon } from 'lucide-react';
import type { ComponentType, ReactNode } from 'react';

/** An entry of the tree, with its path from the open dataset. */
export interface Item extends Entry {
  path: string;
}

export interface DatasetProps {
  dataset: DatasetInfo;
}

export interface RowMarkProps {
  dataset: string;
  item: Item;
}

/** A page in the left rail. */
export interface View {
  id: string;
  label: string;
  icon: LucideIcon;
  order: number;
  Component: ComponentType<DatasetProps>;
  /** A small count beside the label. */
  Count?: ComponentType<DatasetProps>;
  /** A hook, for a view that suits only some datasets. */
  useIsOffered?(dataset: DatasetInfo): boolean;
}

/** A part of a view, which any feature may add. */
export interface Tab {
  view: 'provenance' | 'storage';
  id: string;
  label: string;
  order: number;
  Component: ComponentType<DatasetProps>;
}

/** In the palette and the native menus. */
export type Command = Pick<MenuCommand, 'id' | 'label' | 'menu' | 'order' | 'shortcut'> & {
  icon: LucideIcon;
  /** Also offered in the dataset switcher and on the welcome screen, with this line under it. */
  welcome?: string;
} & ({ needsDataset: true; run(dataset: DatasetInfo): unknown } | { needsDataset?: false; run(): unknown });

/** In a row's context menu and the inspector. With nothing selected, `items` is empty and stands for the whole dataset. */
export interface FileAction {
  id: string;
  label: string;
  icon: LucideIcon;
  /** Actions with the same hundred share a group in the menu. */
  order: number;
  /** `toolbar` and `inspector` actions have a button there too. */
  button?: 'toolbar' | 'inspector';
  /** The toolbar's main button, and what it says while nothing is selected. */
  primary?: { labelForAll: string };
  danger?: boolean;
  applies(items: Item[], dataset: DatasetInfo): boolean;
  run(items: Item[], dataset: DatasetInfo): unknown;
}

/** Part of the inspector, for the one selected item or, with `null`, for the dataset. It draws nothing where it has nothing to say. */
export interface InspectorSection {
  id: string;
  order: number;
  Component: ComponentType<DatasetProps & { item: Item | null }>;
}

/** Paths of a dataset; without `paths`, all of it. */
export interface Selection {
  dataset: string;
  paths?: string[];
}

/** A file of a dataset: as it is now, or with `revision` as it was in that commit. */
export interface FileProps {
  dataset: string;
  path: string;
  revision?: string;
}

/** A commit of a dataset, or of a bare repository. */
/** The overview of a commit in any repository. */
export interface OverviewProps {
  dataset: string;
  revision: string;
  /** Stands for the title where no file states one. */
  name: string;
  onShowPath(path: string): void;
  onShowVersion?(tag: string): void;
}

export interface VersionProps {
  dataset: string;
  revision: string;
  /** The path that is picked to begin with. */
  start?: string;
  onPick?(path: string): void;
  /** Buttons for the file that is picked. */
  actionsFor?(item: Item): ReactNode;
}

/** What one feature does for the others. Where a method is behind it, it has that method's name. */
export interface Services {
  /** Opens the batch form for a URL-table import, with a job for each value of one of `columns`. */
  'batch.start'(dataset: string, split: { recipe: ImportRecipe; columns: string[] }): unknown;
  'content.copy'(selection: Required<Selection>): unknown;
  'content.drop'(selection: Selection): unknown;
  /** Gets at once what is small and known; anything else shows its plan first. */
  'content.get'(selection: Selection): unknown;
  'dataset.clone'(source: string, folder?: string, version?: string): unknown;
  'dataset.export'(selection: Selection): unknown;
  'dataset.remove'(selection: Required<Selection>): unknown;
  'dataset.uninstall'(selection: Required<Selection>): unknown;
  /** Shows a source before it is cloned. `onClone` takes the place of the clone form. */
  'source.look'(source: string, options?: { version?: string; onClone?(version?: string): void }): unknown;
  'source.lookInto'(dataset: string, path: string): unknown;
  'dataset.update'(dataset: DatasetInfo, sibling: string): unknown;
  /** The likeliest of the `preferred` siblings is chosen to begin with. */
  'sibling.backUp'(dataset: string, preferred: string[]): unknown;

  /** `within` is the path of the subdataset that holds the commit. */
  'run.show'(dataset: string, commit: string, within?: string): unknown;
  RunCard: ComponentType<{ dataset: string; commit: string; within?: string }>;
  /** The preview of any file. With `full` it has its tools, and fills a parent that is a flex column. */
  FilePreview: ComponentType<FileProps & { size?: number | null; full?: boolean }>;
  /** A README as a page with no frame, whatever its ending. */
  Prose: ComponentType<FileProps>;
  /** The tree, sizes and previews of a commit. It fills a parent that is a flex row. */
  VersionBrowser: ComponentType<VersionProps>;
  /** Opens the editor on a small text file of the open dataset. One that does not exist begins with `start`. */
  editFile(path: string, start?: string): void;
  Overview: ComponentType<OverviewProps>;
  expandFolder(path: string): void;
  /** The row of Files that has the keyboard. */
  focusedFile(): string | null;
  /** Shows Files with this path opened and selected. */
  revealFile(path: string): void;
}

/** What a feature adds to the window. The shell and the other features know it only through this. */
export interface Feature {
  views?: View[];
  tabs?: Tab[];
  services?: Partial<Services>;
  commands?: Command[];
  fileActions?: FileAction[];
  inspectorSections?: InspectorSection[];
  /** Drawn after each row's name in Files. It must be cheap: read the cache, do not ask. */
  RowMark?: ComponentType<RowMarkProps>;
  /** More results in the command palette, as a cmdk group of `menu-item`s. */
  PaletteResults?: ComponentType<DatasetProps & { text: string; close(): void }>;
  /** Mounted while a dataset is open; keeps up to date the answers that its marks and counts read. */
  Background?: ComponentType<DatasetProps>;
  /** Notices at the top of the window, with or without an open dataset. */
  Banner?: ComponentType;
  /** A part of the welcome screen. */
  WelcomeSection?: ComponentType;
  /** Offered when the user opens a folder that holds no repository. */
  forPlainFolder?: { label: string; run(folder: string): unknown };
  /** Files from outside were dropped on `folder` in Files. */
  onDropFiles?(sources: string[], folder: string, dataset: DatasetInfo): unknown;
}

const registered: [name: string, feature: Feature][] = [];

type ServicesOf<F> = F extends { services: infer S } ? keyof S : never;

export const services = {} as Services;

/** It does not compile while a service has no feature, so a feature that has any is declared with `satisfies`. */
export function registerFeatures<F extends Record<string, Feature>>(
  features: F & Record<Exclude<keyof Services, ServicesOf<F[keyof F]>>, never>,
): void {
  for (const [name, feature] of Object.entries<Feature>(features)) {
    registered.push([name, feature]);
    Object.assign(services, feature.services);
  }
}

/** One part of every feature that has it, with the feature's name. */
export function partsOf<K extends keyof Feature>(part: K): [name: string, part: NonNullable<Feature[K]>][] {
  return registered.flatMap(([name, feature]) => {
    const found = feature[part];
    return found ? [[name, found]] : [];
  });
}

export function ordered<K extends 'views' | 'tabs' | 'fileActions' | 'inspectorSections'>(
  part: K,
): NonNullable<Feature[K]> {
  const all = partsOf(part).flatMap(([, list]): { order: number }[] => list);
  return all.sort((a, b) => a.order - b.order) as NonNullable<Feature[K]>;
}

/** A view's tabs in order, and their labels by id. */
export function tabsOf(view: Tab['view']): { tabs: Tab[]; labels: Record<string, string> } {
  const tabs = ordered('tabs').filter((tab) => tab.view === view);
  return { tabs, labels: Object.fromEntries(tabs.map(({ id, label }) => [id, label])) };
}
