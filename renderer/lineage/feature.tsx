import type { Feature } from '../app/feature';

export const lineage: Feature = {};
