// npm run bench [-- part…]
import { cpus, loadavg } from 'node:os';
import { removeSandbox } from '../support/sandbox';
import { datalad, git } from '../support/tools';
import { baseline } from './baseline';
import { growth } from './growth';
import { REPEATS } from './measure';
import { refs } from './refs';
import { search } from './search';
import { scale, small } from './small-files';
import { transfer } from './transfer';
import { files, subdatasets, totals } from './versus';
import { window } from './window';

const USUAL = { files, totals, subdatasets, small, scale, transfer, refs, window, search, growth };
const PARTS = { ...USUAL, baseline };
const chosen = process.argv.length > 2 ? process.argv.slice(2) : Object.keys(USUAL);

try {
  const tools = [
    await git('/', '--version'),
    `git-annex ${await git('/', 'annex', 'version', '--raw')}`,
    await datalad('/', '--version'),
  ];
  console.log(
    `${cpus().length} × ${cpus()[0].model}, load ${loadavg()[0]}; Node ${process.version}, ${tools.join(', ')}; medians of ${REPEATS}`,
  );
  for (const part of chosen) {
    if (!PARTS[part])
      throw new Error(`There is no part "${part}". The parts are: ${Object.keys(PARTS).join(', ')}.`);
    await PARTS[part]();
  }
} finally {
  removeSandbox();
}
