import type { Feature } from '../app/feature';

export const remotes: Feature = {};
