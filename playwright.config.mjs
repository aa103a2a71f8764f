import { availableParallelism } from 'node:os';
import { defineConfig } from '@playwright/test';
import { SLOW_TAGS, tier } from './scripts/test-tags.mjs';

export default defineConfig({
  testDir: 'e2e',
  testMatch: '*.spec.ts',
  globalSetup: './scripts/test-folder.mjs',
  // The second tier runs the quick window tests too, since it sweeps their screens.
  grepInvert: tier() === 'quick' ? new RegExp(`@(${SLOW_TAGS.join('|')})\\b`) : undefined,
  fullyParallel: true,
  workers: Math.min(availableParallelism() + 1, 6),
  timeout: 420_000,
  expect: { timeout: 60_000 },
  forbidOnly: Boolean(process.env.CI),
  reporter: 'list',
});
