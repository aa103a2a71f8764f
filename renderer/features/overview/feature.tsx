import { BookOpen, PenLine } from 'lucide-react';
import type { Feature } from '../../shell/feature';
import { openDescriptionForm } from './DescriptionDialog';
import { Overview } from './Overview';
import { OverviewView } from './OverviewView';
import { Summary } from './Summary';

export const overview = {
  services: { Overview },
  views: [{ id: 'overview', label: 'Overview', icon: BookOpen, order: 0, Component: OverviewView }],
  inspectorSections: [{ id: 'summary', order: 5, Component: Summary }],
  commands: [
    {
      id: 'describe',
      label: 'Edit description…',
      icon: PenLine,
      menu: 'dataset',
      order: 310,
      needsDataset: true,
      run: ({ root }) => openDescriptionForm(root),
    },
  ],
} satisfies Feature;
