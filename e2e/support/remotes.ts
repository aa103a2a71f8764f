import { createHash } from 'node:crypto';
import { extname } from 'node:path';
import { oraclePath } from './sandbox';
import { exec, git } from './tools';

const UUIDS = {
  datalad: 'cf13d535-b47c-5df6-8590-0793cb08a90a',
  'datalad-archives': 'c04eb54b-4b4e-5755-8436-866b043170fa',
};

export function keyOf(name, content) {
  const hash = createHash('md5').update(content).digest('hex');
  return `MD5E-s${Buffer.byteLength(content)}--${hash}${extname(name)}`;
}

/** Sets up one of DataLad's special remotes. */
export function initDataladRemote(root, type = 'datalad') {
  const settings = ['type=external', `externaltype=${type}`, 'encryption=none', 'autoenable=true'];
  return git(root, 'annex', 'initremote', type, ...settings, `uuid=${UUIDS[type]}`);
}

/** Saves files whose content is only at a URL: `{ 'a.nii': [content, url] }`. Nothing is contacted. */
export async function addUrlFiles(root, files, type = 'datalad') {
  const batch = (args, line) =>
    exec(root, 'git', ['annex', ...args, '--batch'], {
      env: { PATH: process.env.ORACLE_PATH ?? oraclePath },
      input: Object.entries<[string, string]>(files)
        .map(([name, [content, url]]) => `${keyOf(name, content)} ${line(name, url)}\n`)
        .join(''),
    });
  await batch(['fromkey', '--force'], (name) => name);
  await batch(['registerurl'], (_, url) => url);
  await batch(['setpresentkey'], () => `${UUIDS[type]} 1`);
  await git(root, 'commit', '-q', '-m', 'Add files from URLs');
}

/** The same for git-annex's own web remote. A file may have several URLs. */
export async function addWebFiles(root, files) {
  const entries = Object.entries<[string, ...string[]]>(files);
  const batch = (args, lines) =>
    exec(root, 'git', ['annex', ...args, '--batch'], {
      env: { PATH: oraclePath },
      input: `${lines.join('\n')}\n`,
    });
  await batch(
    ['fromkey', '--force'],
    entries.map(([name, [content]]) => `${keyOf(name, content)} ${name}`),
  );
  await batch(
    ['registerurl'],
    entries.flatMap(([name, [content, ...urls]]) => urls.map((url) => `${keyOf(name, content)} ${url}`)),
  );
  await git(root, 'commit', '-q', '--no-verify', '-m', 'Add files from URLs');
}
