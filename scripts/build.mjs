import { rmSync } from 'node:fs';
import { join } from 'node:path';
import { build } from 'esbuild';
import { bundlesFor, writePlainFiles } from './bundles.mjs';
import { root } from './shell.mjs';

const dist = join(root, 'dist');
rmSync(dist, { recursive: true, force: true });
await Promise.all(Object.values(bundlesFor(dist)).map((options) => build(options)));
writePlainFiles(dist);
