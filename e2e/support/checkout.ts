import { join } from 'node:path';
import { createInterface } from 'node:readline';
import { checkout, scratch } from './sandbox';
import { exec } from './tools';

/** For whatever builds. */
export async function copyOfCheckout() {
  const copy = join(scratch(), 'lading');
  await exec(checkout, 'sh', ['-c', 'mkdir "$0" && git ls-files -z | xargs -0 cp --parents -t "$0"', copy]);
  return copy;
}

export async function lineMatching(stream, pattern) {
  for await (const line of createInterface(stream)) if (pattern.test(line)) return pattern.exec(line)[0];
  throw new Error(`The program ended without printing ${pattern}`);
}
