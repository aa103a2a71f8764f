import { lstatSync } from 'node:fs';
import { walkFolder } from '../../system/walk';

/**
 * Which file holds an encrypted or archived copy is not known. So this tells whether any file that the folder had at
 * some time has been changed since. Where the disk keeps no time of birth, a new file counts as a changed one.
 */
export async function rewritesIn(folder: string): Promise<(time: number) => boolean> {
  const lives: [born: number, changed: number][] = [];
  const unreadable = await walkFolder(folder, ({ file, kind }) => {
    const stats = kind === 'file' ? lstatSync(file) : undefined;
    if (stats) lives.push([stats.birthtimeMs < stats.ctimeMs ? stats.birthtimeMs : 0, stats.ctimeMs]);
    return undefined;
  });
  const answers = new Map<number, boolean>();
  return (time) => {
    if (!answers.has(time))
      answers.set(
        time,
        unreadable.length > 0 || lives.some(([born, changed]) => born <= time && time < changed),
      );
    return answers.get(time) ?? true;
  };
}
