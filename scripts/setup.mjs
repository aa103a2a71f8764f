import { installNodeModules } from './dependencies.mjs';

installNodeModules();
await import('./build.mjs');
