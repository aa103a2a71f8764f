import type { Feature } from '../../shell/feature';
import { Metadata } from './Metadata';
export const metadata: Feature = {
  inspectorSections: [{ id: 'metadata', order: 50, Component: Metadata }],
};
