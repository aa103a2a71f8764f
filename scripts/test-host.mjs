import { electronBinary, installPackages } from './dependencies.mjs';
import { attempt, has, hasDisplay } from './shell.mjs';
import { missingAmong, TAGS, tagsInTier } from './test-tags.mjs';

/** Installs the Debian packages that the tier's tests use. */
export function installTestTools() {
  const always = { 'git-annex': 'git-annex', ...(!hasDisplay() && { xvfb: 'xvfb-run', xauth: 'xauth' }) };
  const missing = [always, ...tagsInTier().map((tag) => TAGS[tag].packages)].flatMap(missingAmong);
  if (missing.length > 0 && has('apt-get') && !installPackages(missing))
    console.log(`These packages could not be installed: ${missing.join(' ')}`);
}

/** Runs a Node script that opens windows: in Electron if there is one, under Xvfb if there is no display. */
export function runWithWindow(script) {
  const canShow = (hasDisplay() || has('xvfb-run')) && !process.env.LADING_TEST_BROWSER;
  const electron = canShow ? process.env.LADING_TEST_ELECTRON || electronBinary() : null;
  console.log(
    electron ? `Windows open in Electron (${electron}).` : 'Windows open in Chromium, against the served UI.',
  );
  const xvfb = electron && !hasDisplay() ? ['xvfb-run', '-a', '-s', '-screen 0 1600x1000x24'] : [];
  const [program, ...args] = [...xvfb, process.execPath, ...script];
  return attempt(program, args, { env: { ...process.env, LADING_TEST_ELECTRON: electron ?? '' } });
}
