import type { Feature } from '../app/feature';

export const siblings: Feature = {};
