import type { Feature } from '../app/feature';

export const ria: Feature = {};
