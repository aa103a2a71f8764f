// npm run dev [-- [--served] [dataset] [Electron's own flags]]
// Opens the demo in a build that follows the source. All that it keeps is in .dev, settings included.
import { spawn, spawnSync } from 'node:child_process';
import { randomBytes } from 'node:crypto';
import { once } from 'node:events';
import { writeFileSync } from 'node:fs';
import { createServer } from 'node:net';
import { join, resolve } from 'node:path';
import { electronBinary, installNodeModules } from './dependencies.mjs';
import { hasDisplay, root } from './shell.mjs';

/** A window that fails this quickly never opened. */
const STARTUP_MS = 5000;
const folder = join(root, '.dev');
const dist = join(folder, 'dist');
const args = process.argv.slice(2);
const env = {
  ...process.env,
  LADING_SETTINGS: join(folder, 'settings'),
  LADING_DIST: undefined,
  // Programs started by an editor that is built on Electron may inherit this.
  ELECTRON_RUN_AS_NODE: undefined,
};

/** The dataset to open, as an argument: the one named, or else the demo, which is made once. */
function datasetArgument() {
  const named = args.find((word) => !word.startsWith('-'));
  if (named) return [resolve(process.env.INIT_CWD ?? '.', named)];
  const call = [
    join(dist, 'engine', 'cli.mjs'),
    'call',
    'app.demo',
    JSON.stringify({ folder: join(folder, 'demo') }),
  ];
  const { stdout } = spawnSync(process.execPath, call, { env, stdio: ['ignore', 'pipe', 'inherit'] });
  const { dataset, error } = JSON.parse(stdout.toString() || '{}');
  if (!dataset) console.error(`The demo could not be made. ${error?.message ?? ''}`);
  return dataset ? [dataset] : [];
}

/** Runs a program that quits when it is told to. `restart` has it quit and starts it again. */
function supervise(program, words, more, onExit) {
  let child;
  let restarting = false;
  const tell = (message) => child.connected && child.send(message, () => {});
  const ended = (code) => {
    child = undefined;
    if (restarting) start();
    else onExit(code);
  };
  function start() {
    restarting = false;
    child = spawn(program, words, {
      env: { ...env, ...more },
      stdio: ['ignore', 'inherit', 'inherit', 'ipc'],
    });
    child.on('exit', ended).on('error', () => ended(1));
  }
  start();
  return {
    tell: (message) => child && tell(message),
    restart() {
      if (!child) return start();
      restarting = true;
      tell('quit');
    },
  };
}

/** Each of these two gives what to do when a part of the build has changed. */
async function openServed(dataset) {
  const probe = createServer();
  await once(probe.listen(0, '127.0.0.1'), 'listening');
  const { port } = probe.address();
  await once(probe.close(), 'close');
  const server = supervise(
    process.execPath,
    ['--enable-source-maps', join(dist, 'engine', 'dev.mjs'), ...dataset, `--port=${port}`],
    { LADING_DEV_TOKEN: randomBytes(24).toString('hex') },
    () => console.error('The engine has stopped. It starts again when its code changes.'),
  );
  return { engine: server.restart };
}

function openElectron(binary, dataset, onFailure) {
  writeFileSync(
    join(folder, 'package.json'),
    JSON.stringify({ name: 'lading', productName: 'Lading', main: 'start.cjs' }),
  );
  writeFileSync(join(folder, 'start.cjs'), `${SOURCE_MAPS}require('./dist/main.cjs');\n`);
  // Chromium refuses to run as root with its sandbox on.
  const flags = [
    ...args.filter((word) => word.startsWith('-')),
    ...(process.getuid?.() === 0 ? ['--no-sandbox'] : []),
  ];
  const startedAt = Date.now();
  const app = supervise(binary, [folder, ...dataset, ...flags], {}, (code) =>
    code !== 0 && Date.now() - startedAt < STARTUP_MS ? onFailure() : process.exit(code ?? 1),
  );
  const reload = () => app.tell('reload page');
  return {
    page: reload,
    workers: reload,
    engine: () => app.tell('restart engine'),
    main: app.restart,
    preload: app.restart,
  };
}

installNodeModules();
const { SOURCE_MAPS, watchBuild } = await import('./dev-build.mjs');
let reactions = {};
await watchBuild(dist, (part) => {
  console.log(`Built the ${part} again.`);
  reactions[part]?.();
});
const dataset = datasetArgument();

async function serveInstead(reason) {
  console.error(`${reason}, so Lading is served to your browser.`);
  reactions = await openServed(dataset);
}

if (args.includes('--served')) reactions = await openServed(dataset);
else if (!hasDisplay()) await serveInstead('There is no display');
else {
  const binary = process.env.LADING_DEV_ELECTRON || electronBinary();
  if (binary) reactions = openElectron(binary, dataset, () => serveInstead('Electron did not start'));
  else await serveInstead('Electron could not be downloaded');
}
