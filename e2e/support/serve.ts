import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { createInterface } from 'node:readline';
import { checkout } from './sandbox';

/** Starts `bin/lading serve`. */
export async function serve(dataset, env = process.env) {
  const server = spawn(process.execPath, ['bin/lading', 'serve', ...(dataset ? [dataset] : [])], {
    cwd: checkout,
    env,
    stdio: ['ignore', 'pipe', 'ignore'],
  });
  const [url] = await once(createInterface(server.stdout), 'line');
  return { url, stop: () => Promise.all([once(server, 'exit'), server.kill()]) };
}
