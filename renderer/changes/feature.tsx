import type { Feature } from '../app/feature';

export const changes: Feature = {};
