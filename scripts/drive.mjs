// Builds and runs one of the programs that drive Lading from outside: e2e/<name>/main.ts.
import { join } from 'node:path';
import { attempt, root } from './shell.mjs';
import { installTestTools, runWithWindow } from './test-host.mjs';

const [name, ...args] = process.argv.slice(2);
await import('./setup.mjs');
installTestTools();
const outfile = join(root, 'test-results', `${name}.mjs`);
const { build } = await import('esbuild');
await build({
  absWorkingDir: root,
  entryPoints: [`e2e/${name}/main.ts`],
  outfile,
  bundle: true,
  platform: 'node',
  format: 'esm',
  external: ['@playwright/test', 'axe-core', 'ws'],
});
const script = [outfile, ...args];
process.exit((name === 'model' ? attempt(process.execPath, script) : runWithWindow(script)) ? 0 : 1);
