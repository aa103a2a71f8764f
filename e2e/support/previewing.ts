import { lading } from './engine';
import { scratch } from './sandbox';
import { git, writeFiles } from './tools';

/** Gives a function that writes files into one repository, and calls a `preview.*` method for the first of them. */
export function previewing() {
  let made: Promise<string>;
  return async (what, files, more = {}) => {
    made ??= Promise.resolve(scratch()).then((folder) => git(folder, 'init', '-q').then(() => folder));
    const dataset = await made;
    writeFiles(dataset, files);
    return lading(`preview.${what}`, { dataset, path: Object.keys(files)[0], ...more });
  };
}
