import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { chmodSync, readdirSync, readFileSync, rmSync, symlinkSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { FuseV1Options, getCurrentFuseWire } from '@electron/fuses';
import { chromium } from '@playwright/test';
import { copyOfCheckout, lineMatching } from './support/checkout';
import { makeDataset } from './support/datasets';
import { pdfFile } from './support/documents';
import { serveFiles } from './support/http';
import { HIDDEN_HOST, makeCertificate, startProxy } from './support/network';
import { button, expectJob, row } from './support/page';
import { addUrlFiles, addWebFiles, initDataladRemote } from './support/remotes';
import { checkout, scratch } from './support/sandbox';
import { datalad, exec, git, writeFiles } from './support/tools';
import { expect, inElectron, passOverview, QUIET, test } from './support/window';

/** A PATH with the system's programs, but no Node, Python or DataLad. */
function bareSystem() {
  const folder = scratch();
  for (const name of readdirSync('/usr/bin')) {
    if (!/^(node|npm|npx|python|datalad|git-annex-remote-)/.test(name))
      symlinkSync(join('/usr/bin', name), join(folder, name));
  }
  return folder;
}

test('the app from the .deb clones from a RIA store, and gets content through the desktop proxy, outside the checkout and with no Node', {
  tag: ['@slow', '@linux', '@datalad'],
}, async () => {
  test.skip(!inElectron || process.platform !== 'linux', 'Packaging needs an Electron for Linux.');
  const electron = process.env.LADING_TEST_ELECTRON;
  const version = await exec('/', electron, ['-p', 'process.versions.electron'], {
    env: { ELECTRON_RUN_AS_NODE: '1' },
  });
  const out = scratch();
  await exec(checkout, process.execPath, [
    'scripts/package.mjs',
    '--offline',
    '--out',
    out,
    '--electron-dist',
    dirname(electron),
    '--electron-version',
    version,
  ]);
  const deb = join(
    out,
    readdirSync(out).find((name) => name.endsWith('.deb')),
  );
  expect(await exec('/', 'dpkg-deb', ['--field', deb, 'Depends'])).toMatch(/^git, git-annex,/);
  const installed = scratch();
  await exec('/', 'dpkg-deb', ['--extract', deb, installed]);
  const program = join(installed, 'opt/Lading/lading');

  const wire = await getCurrentFuseWire(program);
  const fuses = ['RunAsNode', 'EnableNodeOptionsEnvironmentVariable', 'EnableNodeCliInspectArguments'];
  expect(fuses.map((name) => String.fromCharCode(wire[FuseV1Options[name]]))).toEqual(['1', '0', '0']);

  const source = await makeDataset({ 'scan.dat': 'from the store', 'paper.pdf': pdfFile(['Packaged']) });
  const store = `ria+file://${join(scratch(), 'store')}`;
  await datalad(source, 'create-sibling-ria', '-s', 'store', '--new-store-ok', '--alias', 'scans', store);
  await datalad(source, 'push', '--to', 'store');
  await git(source, 'annex', 'drop', 'scan.dat');

  // One file for the engine, and one for a special remote. The fuses keep Node itself from reading the variable.
  const [site, authority] = [scratch(), await makeCertificate()];
  writeFiles(site, { web: 'for the engine', remote: 'for the remote' });
  const server = await serveFiles(site, { tls: authority.tls });
  const proxy = await startProxy(server.port);
  await addWebFiles(source, { 'web.dat': ['for the engine', `https://${HIDDEN_HOST}/web`] });
  await initDataladRemote(source);
  await addUrlFiles(source, { 'remote.dat': ['for the remote', `https://${HIDDEN_HOST}/remote`] });

  const env = {
    ...process.env,
    NODE_EXTRA_CA_CERTS: authority.file,
    PATH: bareSystem(),
    SHELL: '',
    XDG_CONFIG_HOME: scratch(),
    LADING_DIST: undefined,
  };
  // With the inspector's fuse off, only the page can be driven, and `--inspect` must do nothing.
  const flags = [...QUIET, '--disable-gpu', '--no-sandbox', '--inspect=0', '--remote-debugging-port=0'];
  const app = spawn(program, [...flags, `--proxy-server=${proxy.url}`, source], {
    cwd: '/',
    env,
    stdio: ['ignore', 'ignore', 'pipe'],
  });
  const ended = once(app, 'exit');
  try {
    const endpoint = await lineMatching(app.stderr, /ws:\/\/\S+/);
    app.stderr.resume();
    expect(endpoint).toContain('/devtools/browser/');
    const [context] = (await chromium.connectOverCDP(endpoint, { noDefaults: true })).contexts();
    const page = context.pages()[0] ?? (await context.waitForEvent('page'));
    await passOverview(page);
    await expect(row(page, 'scan.dat')).toBeVisible();
    await row(page, 'paper.pdf').click();
    await expect(page.locator('.pdf-text')).toHaveText('Packaged');
    for (const name of ['web.dat', 'remote.dat']) {
      await row(page, name).dblclick();
      await expectJob(page, `Get ${name}`);
      await git(source, 'config', 'lading.direct', 'false');
    }
    expect(server.requests.filter(({ headers }) => headers['user-agent'] === 'Lading')).toHaveLength(2);
    const folder = scratch();
    await page.keyboard.press('Control+Shift+O');
    await page.getByLabel('Source', { exact: true }).fill(`${store}#~scans`);
    await page.getByLabel('Into folder').fill(folder);
    await button(page, 'Clone').click();
    await expect(page).toHaveTitle(/^scans/);
    await row(page, 'scan.dat').dblclick();
    await expectJob(page, 'Get scan.dat');
    expect(readFileSync(join(folder, 'scans/scan.dat'), 'utf8')).toBe('from the store');
  } finally {
    app.kill();
    await Promise.all([ended, proxy.stop(), server.stop()]);
  }
});

test('npm start with no display prints a URL that serves the dataset named', {
  tag: ['@slow', '@linux'],
}, async () => {
  const dataset = await makeDataset();
  const copy = await copyOfCheckout();
  symlinkSync(join(checkout, 'node_modules'), join(copy, 'node_modules'));
  const env = {
    ...process.env,
    DISPLAY: '',
    WAYLAND_DISPLAY: '',
    LADING_DIST: undefined,
    npm_config_update_notifier: 'false',
  };
  const npm = spawn('npm', ['start', '--', dataset], {
    cwd: copy,
    env,
    detached: true,
    stdio: ['ignore', 'pipe', 'ignore'],
  });
  try {
    const url = await lineMatching(npm.stdout, /^http:\/\/127\.0\.0\.1:\d+\/\?token=\S+/);
    expect(new URL(url).searchParams.get('dataset')).toBe(dataset);
    expect(await (await fetch(url)).text()).toContain('<title>Lading</title>');
  } finally {
    process.kill(-npm.pid);
  }

  await test.step('and npm pack gives a lading command that needs nothing else', async () => {
    const folder = scratch();
    await exec(copy, 'npm', ['pack', '--offline', '--pack-destination', folder], { env });
    await exec(folder, 'tar', ['xzf', readdirSync(folder)[0]]);
    const call = ['call', 'dataset.summary', JSON.stringify({ dataset })];
    expect(JSON.parse(await exec('/', join(folder, 'package/bin/lading'), call, { env })).annexed).toEqual({
      files: 0,
      bytes: 0,
    });
  });
});

test('npm install from git builds a lading command, which opens the folder named', {
  tag: ['@slow', '@linux'],
}, async () => {
  // To need no registry, it is stripped of its dependencies, and finds them above the cache in which npm builds it.
  const source = await copyOfCheckout();
  const manifest = JSON.parse(readFileSync(join(source, 'package.json'), 'utf8'));
  writeFiles(source, {
    'package.json': JSON.stringify({ ...manifest, dependencies: {}, devDependencies: {} }),
  });
  rmSync(join(source, 'package-lock.json'));
  await exec(source, 'sh', ['-c', 'git init -q && git add . && git commit -q -m Source']);
  const [above, user] = [scratch(), scratch()];
  symlinkSync(join(checkout, 'node_modules'), join(above, 'node_modules'));
  writeFiles(user, { 'package.json': '{}', 'my study/notes.txt': '' });
  const env = {
    LADING_DIST: undefined,
    npm_config_cache: join(above, 'cache'),
    npm_config_offline: 'true',
    npm_config_audit: 'false',
    npm_config_update_notifier: 'false',
  };
  await exec(user, 'npm', ['install', `git+file://${source}`], { env });
  const lading = join(user, 'node_modules/.bin/lading');
  expect(JSON.parse(await exec('/', lading, ['call', 'app.info'], { env })).git).toMatch(/^\d/);

  const desktop = { ...env, DISPLAY: ':none', ELECTRON_RUN_AS_NODE: '1' };
  const electron = join(user, 'node_modules/electron');
  writeFiles(electron, { 'package.json': '{}', 'install.js': 'throw new TypeError("fetch failed")' });
  const served = spawn(lading, ['my study'], { cwd: user, env: { ...process.env, ...desktop } });
  try {
    await lineMatching(served.stderr, /could not be downloaded \(fetch failed\), so Lading is served/);
    const url = new URL(await lineMatching(served.stdout, /^http:\S+/));
    expect(url.searchParams.get('dataset')).toBe(join(user, 'my study'));
  } finally {
    served.kill();
  }

  // The first test shows what the app does with these arguments.
  writeFiles(electron, {
    'path.txt': 'electron',
    'dist/electron': '#!/bin/sh\nprintf "%s\\n" "$@" $ELECTRON_RUN_AS_NODE',
  });
  chmodSync(join(electron, 'dist/electron'), 0o755);
  const words = (await exec(user, lading, ['my study'], { env: desktop })).split('\n');
  expect(words.slice(-2)).toEqual([join(user, 'node_modules/lading'), join(user, 'my study')]);
});
