import type { Feature } from '../app/feature';

export const imports: Feature = {};
