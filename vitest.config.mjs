import { availableParallelism } from 'node:os';
import { fileURLToPath } from 'node:url';
import { defineConfig } from 'vitest/config';
import { reasonToSkip, TAGS, tagsInTier } from './scripts/test-tags.mjs';

const skipped = tagsInTier().filter(reasonToSkip);
for (const tag of skipped) console.log(reasonToSkip(tag));

export default defineConfig({
  resolve: { alias: { '@shared': fileURLToPath(new URL('shared', import.meta.url)) } },
  test: {
    include: ['{electron,renderer,shared}/**/*.test.ts'],
    globalSetup: ['scripts/test-folder.mjs'],
    setupFiles: ['e2e/support/vitest-setup.ts'],
    tags: Object.entries(TAGS).map(([name, { about, slow }]) => ({
      name,
      description: `Needs ${about}.${slow ? ' Second tier.' : ''}`,
      ...(skipped.includes(name) && { skip: true }),
    })),
    // A worker often waits for git-annex, which itself sleeps.
    maxWorkers: availableParallelism() + 1,
    testTimeout: 300_000,
    hookTimeout: 300_000,
    expect: { poll: { timeout: 60_000 } },
  },
});
