import { rmSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { build } from 'esbuild';
import { bundlesFor, writePlainFiles } from './bundles.mjs';
import { buildAsCommonJs } from './commonjs-chunks.mjs';
import { root } from './shell.mjs';

const dist = join(root, 'dist');
rmSync(dist, { recursive: true, force: true });
const { engine, ...others } = bundlesFor(dist);
await Promise.all([buildAsCommonJs(engine), ...Object.values(others).map((options) => build(options))]);
// The entry points keep the names of a development build, which queued batch jobs name too.
for (const name of ['cli', 'utility'])
  writeFileSync(join(dist, 'engine', `${name}.mjs`), `import './${name}.cjs';\n`);
writePlainFiles(dist);
