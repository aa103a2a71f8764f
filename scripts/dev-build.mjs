import { mkdirSync, readFileSync, rmSync, watchFile, writeFileSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { context } from 'esbuild';
import { bundlesFor, writePlainFiles } from './bundles.mjs';
import { root } from './shell.mjs';

export const SOURCE_MAPS = 'process.setSourceMapsEnabled(true);\n';

/** A served page reads this script again and again, and reloads once it has changed. Electron's may not navigate. */
const reloader = (stamp) => `if (!window.desktop) setInterval(async () => {
  const text = await fetch('reload.js').then((answer) => answer.ok && answer.text(), () => false);
  if (text && !text.includes('${stamp}')) location.reload();
}, 300);
`;

function writePage(dist) {
  writePlainFiles(dist, SOURCE_MAPS);
  const page = join(dist, 'renderer', 'index.html');
  writeFileSync(
    page,
    readFileSync(page, 'utf8').replace('</head>', '<script src="reload.js"></script></head>'),
  );
  writeFileSync(join(dist, 'renderer', 'reload.js'), reloader(Date.now()));
}

function readableBundles(dist) {
  const bundles = bundlesFor(dist);
  bundles.main.entryPoints = { main: 'electron/main/dev.ts' };
  bundles.engine.entryPoints.push('electron/headless/dev.ts');
  return Object.entries(bundles).map(([name, options]) => [
    name,
    {
      ...options,
      minify: false,
      minifyWhitespace: false,
      minifySyntax: false,
      // The page is served no .map file.
      sourcemap: options.platform === 'node' && name !== 'preload' ? 'linked' : 'inline',
      define: { ...options.define, 'process.env.NODE_ENV': '"development"' },
      write: false,
    },
  ]);
}

/** Builds now and after each save. A build that fails is shown, and leaves the last good one in place. */
function watchBundle(options, onChange) {
  return new Promise((built) => {
    let last;
    const write = ({ errors, outputFiles }) => {
      const hashes = outputFiles?.map(({ hash }) => hash).join();
      if (errors.length > 0 || hashes === last) return;
      for (const { path, contents } of outputFiles) {
        mkdirSync(dirname(path), { recursive: true });
        writeFileSync(path, contents);
      }
      if (last === undefined) built();
      else onChange();
      last = hashes;
    };
    const plugins = [{ name: 'write', setup: (build) => build.onEnd(write) }];
    context({ ...options, plugins }).then((watched) => watched.watch());
  });
}

/** Keeps a build with source maps in `dist`, and gives `onChange` each changed part's name. */
export async function watchBuild(dist, onChange) {
  rmSync(dist, { recursive: true, force: true });
  const changed = (name) => {
    if (name === 'page' || name === 'workers') writePage(dist);
    onChange(name);
  };
  await Promise.all(
    readableBundles(dist).map(([name, options]) => watchBundle(options, () => changed(name))),
  );
  writePage(dist);
  watchFile(join(root, 'renderer', 'index.html'), { interval: 1000 }, () => changed('page'));
}
