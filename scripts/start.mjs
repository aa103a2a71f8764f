import { installPackages } from './dependencies.mjs';
import { has } from './shell.mjs';

await import('./setup.mjs');
if (!has('git-annex') && !installPackages(['git-annex'])) {
  console.log(
    'git-annex could not be installed. Lading can still browse, and its window shows the command to run.',
  );
}
// npm starts scripts in the checkout, but a folder that the user names is relative to where they are.
process.chdir(process.env.INIT_CWD ?? '.');
await import('../dist/engine/cli.mjs');
