import type { Feature } from '../app/feature';

export const storage: Feature = {};
