import { copyFileSync, cpSync, existsSync, mkdirSync, readdirSync, writeFileSync } from 'node:fs';
import { createRequire } from 'node:module';
import { basename, dirname, join } from 'node:path';
import { root } from './shell.mjs';

const list = (folder, options) =>
  existsSync(join(root, folder)) ? readdirSync(join(root, folder), options) : [];
const common = {
  absWorkingDir: root,
  bundle: true,
  logLevel: 'warning',
  define: { 'process.env.NODE_ENV': '"production"' },
};
// The oldest runtime is the Electron 25 that the window tests use where no other can be downloaded.
const node = {
  ...common,
  platform: 'node',
  target: 'node18',
  minifyWhitespace: true,
  minifySyntax: true,
  external: ['electron', 'bufferutil', 'utf-8-validate'],
  // Its main file hides its imports from a bundler.
  alias: { 'jsonc-parser': 'jsonc-parser/lib/esm/main.js' },
};
export const FILE_URL = "const __fileUrl = require('node:url').pathToFileURL(__filename).href;";
const commonJs = {
  ...node,
  format: 'cjs',
  outExtension: { '.js': '.cjs' },
  define: { ...node.define, 'import.meta.url': '__fileUrl' },
  banner: { js: FILE_URL },
};
const page = { ...common, target: 'chrome114', minify: true, loader: { '.woff2': 'file', '.svg': 'file' } };

/** Executables for git, git-annex and ssh to start: each is a small bundle of its own, so it starts quickly. */
const programs = Object.fromEntries(
  list('electron/programs').flatMap((name) => {
    const entry = /^[\w-]+\.ts$/.test(name) ? name : `${name}/main.ts`;
    const path = `electron/programs/${entry}`;
    return existsSync(join(root, path)) ? [[basename(name, '.ts'), path]] : [];
  }),
);

const workers = Object.fromEntries(
  list('renderer', { recursive: true })
    .filter((name) => name.endsWith('.worker.ts'))
    .map((name) => [basename(name, '.ts'), join('renderer', name)]),
);

/** esbuild's options for each part of a build in `dist`. */
export const bundlesFor = (dist) => ({
  main: { ...commonJs, entryPoints: ['electron/main/main.ts'], outdir: dist },
  preload: {
    ...node,
    format: 'cjs',
    entryPoints: ['electron/preload/preload.ts'],
    outfile: join(dist, 'preload.cjs'),
  },
  programs: { ...commonJs, entryPoints: programs, outdir: join(dist, 'programs') },
  engine: {
    ...node,
    format: 'esm',
    splitting: true,
    entryPoints: ['electron/headless/cli.ts', 'electron/headless/utility.ts'],
    outdir: join(dist, 'engine'),
    outExtension: { '.js': '.mjs' },
    banner: {
      js: "import { createRequire as __createRequire } from 'node:module'; const require = __createRequire(import.meta.url);",
    },
  },
  page: {
    ...page,
    format: 'esm',
    splitting: true,
    entryPoints: ['renderer/main.tsx'],
    outdir: join(dist, 'renderer'),
  },
  workers: {
    ...page,
    format: 'iife',
    conditions: ['worker', 'module'],
    entryPoints: workers,
    outdir: join(dist, 'renderer'),
  },
});

/** The files of a build that are no bundles. `prelude` runs in the engine's process before its code is loaded. */
export function writePlainFiles(dist, prelude = '') {
  for (const folder of ['engine', 'renderer']) mkdirSync(join(dist, folder), { recursive: true });
  // A utility process can only be started from CommonJS in Electron 25.
  writeFileSync(join(dist, 'engine', 'start.cjs'), `${prelude}import('./utility.mjs');\n`);
  for (const file of ['renderer/index.html', 'assets/icon.svg', 'assets/icon.png']) {
    copyFileSync(join(root, file), join(dist, 'renderer', basename(file)));
  }
  // pdf.js asks for these where a PDF names a font or a character map without holding it.
  const pdfjs = dirname(createRequire(import.meta.url).resolve('pdfjs-dist/package.json'));
  for (const folder of ['cmaps', 'standard_fonts'])
    cpSync(join(pdfjs, folder), join(dist, 'renderer', 'pdf'), { recursive: true });
}
