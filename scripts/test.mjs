// node scripts/test.mjs <quick|slow|all> [engine|window [filters]]
import { attempt } from './shell.mjs';
import { installTestTools, runWithWindow } from './test-host.mjs';
import { SLOW_TAGS } from './test-tags.mjs';

const HEADINGS = {
  quick: 'The quick tier. `npm run test:slow` runs the second, with the sweep of every screen.',
  slow: 'The second tier.',
  all: 'Both tiers.',
};

const isSlow = SLOW_TAGS.join(' or ');
const ENGINE_TAGS = { quick: [`--tagsFilter=not (${isSlow})`], slow: [`--tagsFilter=${isSlow}`], all: [] };

const [tier, part, ...filters] = process.argv.slice(2);
if (![undefined, 'engine', 'window'].includes(part)) {
  console.error(
    'Name the part before any filter: npm test -- engine <filter>, or npm test -- window <filter>',
  );
  process.exit(1);
}
process.env.LADING_TEST_TIER = tier;
await import('./setup.mjs');
installTestTools();
console.log(HEADINGS[tier]);

const engine =
  part === 'window' ||
  attempt(process.execPath, ['node_modules/vitest/vitest.mjs', 'run', ...ENGINE_TAGS[tier], ...filters]);
const window =
  part === 'engine' || runWithWindow(['node_modules/@playwright/test/cli.js', 'test', ...filters]);
process.exit(engine && window ? 0 : 1);
