import type { Feature } from '../app/feature';

export const batches: Feature = {};
