import { dirname } from 'node:path';
import { printed } from '../layers';
import { sh } from '../step';
import type { Kind, Situation } from './situation';

// A file manager and an editor.

/** As an editor saves: a new file takes the name, so nothing is written through a link. */
export const written = (path: string, label: string | number): string =>
  `${sh`mkdir -p ${dirname(path)}; rm -f ${path};`} ${printed(path, label)} ${sh`> ${path}`}`;

/** root could write through a link into the annex, which no one else can. */
export const appended = (path: string, label: string | number): string =>
  `${sh`[ -f ${path} -a ! -L ${path} ] &&`} ${printed(path, label)} ${sh`>> ${path}`}`;

export const transferred = (command: string) => (now: Situation) => {
  const file = now.file(({ content }) => content.key || now.random.chance(0.3));
  const to = file && now.destinationOf(file);
  return to && { shell: `${sh`mkdir -p ${dirname(to)};`} ${command} ${sh`${file.path} ${to}`}` };
};

export const FILE_STEPS: Record<string, Kind> = {
  write: {
    weight: 8,
    next: ['save', 'save', 'save', 'git commit', 'annex add', 'discard'],
    make(now) {
      now.focus.path = (now.random.chance(0.5) && now.file()?.path) || `${now.tree().root}/${now.newName()}`;
      return { shell: written(now.focus.path, now.number) };
    },
  },
  edit: {
    weight: 4,
    next: ['save', 'discard', 'restore', 'switch', 'drop', 'safety'],
    make(now) {
      const file = now.file(({ content }) => !content.key);
      return file && { shell: appended(file.path, now.number) };
    },
  },
  'append to a pointer': {
    weight: 4,
    next: ['save', 'save', 'get'],
    make(now) {
      const file = now.file(({ content }) => content.key && !content.link);
      return file && { shell: appended(file.path, now.number).replace("'\\0", "'") };
    },
  },
  'write an ignored file': {
    weight: 0.7,
    next: ['uninstall', 'losses'],
    make(now) {
      const tree = now.tree(({ files }) => files.has('.gitignore'));
      return tree && { shell: written(`${tree.root}/notes.tmp`, now.number) };
    },
  },
  'move by hand': {
    weight: 2.5,
    next: ['save', 'save', 'get', 'free', 'drop unused'],
    make: transferred('mv'),
  },
  'copy by hand': { weight: 1.2, next: ['save', 'save', 'drop'], make: transferred('cp -P') },
  'delete by hand': {
    weight: 1,
    next: ['save', 'discard'],
    make(now) {
      const file = now.file();
      return file && { shell: sh`rm ${file.path}` };
    },
  },
};
