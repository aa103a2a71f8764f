import { Maximize2 } from 'lucide-react';
import type { Feature } from '../../shell/feature';
import { services } from '../../shell/feature';
import { showProblem } from '../../ui/Dialog';
import { FilePreview, Prose } from './FilePreview';
import { openFullSize, PreviewSection } from './PreviewSection';

export const preview = {
  services: { FilePreview, Prose },
  inspectorSections: [{ id: 'preview', order: 20, Component: PreviewSection }],
  fileActions: [
    {
      id: 'preview',
      label: 'Preview',
      icon: Maximize2,
      order: 205,
      applies: (items) => items.length === 1 && items[0]?.kind === 'file',
      run: ([item], { root }) => item && openFullSize(root, item.path, item.size),
    },
  ],
  commands: [
    {
      id: 'preview',
      label: 'Preview the selected file',
      icon: Maximize2,
      menu: 'view',
      order: 820,
      shortcut: 'CmdOrCtrl+Shift+Y',
      needsDataset: true,
      run({ root }) {
        const cursor = services.focusedFile();
        return cursor
          ? openFullSize(root, cursor)
          : showProblem('Nothing to preview', 'Select a file in Files first.');
      },
    },
  ],
} satisfies Feature;
