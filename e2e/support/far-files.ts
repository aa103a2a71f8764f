import { createHash } from 'node:crypto';
import { statSync } from 'node:fs';
import { join } from 'node:path';
import { makeDataset } from './datasets';
import { serveFiles } from './http';
import { exec, git } from './tools';

/** As `serveFiles`; `sent` is all that it has written to its connections. */
export async function serveCounted(folder) {
  const sockets = new Set<{ bytesWritten: number }>();
  const options = {
    answer: undefined,
    intercept(request, response) {
      sockets.add(request.socket);
      return options.answer?.(request, response);
    },
  };
  const sent = () => [...sockets].reduce((sum, socket) => sum + socket.bytesWritten, 0);
  return { ...(await serveFiles(folder, options)), options, sent };
}

/** A key with the file's size. Its checksum is made up, since nothing may read a file of several GB whole. */
export const keyFor = (folder, name) =>
  `MD5-s${statSync(join(folder, name)).size}--${createHash('md5').update(name).digest('hex')}`;

/** A dataset that has none of these files of `folder`, and knows them under `url`. */
export async function makeWebDataset(folder, names, url, keyOf = (name) => keyFor(folder, name)) {
  const root = await makeDataset();
  const batch = (args, line) =>
    exec(root, 'git', ['annex', ...args, '--batch'], {
      input: names.map((name) => `${keyOf(name)} ${line(name)}\n`).join(''),
    });
  await batch(['fromkey', '--force'], (name) => name);
  await batch(['registerurl'], (name) => `${url}/${name}`);
  await git(root, 'commit', '-qm', 'Add files');
  return root;
}
