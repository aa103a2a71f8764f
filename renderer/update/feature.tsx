import type { Feature } from '../app/feature';

export const update: Feature = {};
