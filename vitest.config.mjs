import { fileURLToPath } from 'node:url';
import { defineConfig } from 'vitest/config';

export default defineConfig({
  resolve: { alias: { '@shared': fileURLToPath(new URL('shared', import.meta.url)) } },
  test: {
    include: ['{electron,renderer,shared}/**/*.test.ts'],
    setupFiles: ['e2e/support/vitest-setup.ts'],
    maxWorkers: process.env.CI ? 3 : 1,
    testTimeout: 300_000,
    hookTimeout: 300_000,
    expect: { poll: { timeout: 60_000 } },
  },
});
