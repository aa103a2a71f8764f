import { Users } from 'lucide-react';
import { useQuery } from '../../engine/use-query';
import type { Feature } from '../../shell/feature';
import { Sidecar } from './Sidecar';
import { SubjectsView } from './SubjectsView';

export const bids: Feature = {
  views: [
    {
      id: 'subjects',
      label: 'Subjects',
      icon: Users,
      order: 15,
      Component: SubjectsView,
      useIsOffered: ({ root }) => !!useQuery('bids.roots', { dataset: root }).data?.roots.length,
    },
  ],
  inspectorSections: [{ id: 'sidecar', order: 25, Component: Sidecar }],
};
