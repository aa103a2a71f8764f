import { join } from 'node:path';
import { serveFiles } from './http';
import { makePlain } from './ria';
import { scratch } from './sandbox';
import { git } from './tools';

/** A login is bound to its server's address, so a recorded one needs an address that is the same in every run. */
export const LAB = 'http://lab.invalid';
export const LAB_LOGIN = { user: 'ada', password: 'correct horse' };

/** Serves one repository as `source`, behind the login, to a git whose `http.proxy` is this server's `url`. */
export async function serveLab() {
  const folder = scratch();
  // A proxy is asked for the whole URL.
  const root = await makePlain({ 'README.md': 'From the lab' }, {}, join(folder, LAB, 'private'));
  await git(root, 'update-server-info');
  const server = await serveFiles(folder, { login: LAB_LOGIN });
  return { ...server, source: `${LAB}/private/.git` };
}
