// npm test                        everything
// npm test -- engine [filters]    unit and engine tests (vitest)
// npm test -- window [filters]    end-to-end tests (Playwright)
import { attempt } from './shell.mjs';
import { installTestTools, runWithWindow } from './test-host.mjs';

const [part, ...filters] = process.argv.slice(2);
await import('./setup.mjs');
installTestTools();
const engine =
  part === 'window' || attempt(process.execPath, ['node_modules/vitest/vitest.mjs', 'run', ...filters]);
const window =
  part === 'engine' || runWithWindow(['node_modules/@playwright/test/cli.js', 'test', ...filters]);
process.exit(engine && window ? 0 : 1);
