import type { Feature } from '../app/feature';

export const logins: Feature = {};
