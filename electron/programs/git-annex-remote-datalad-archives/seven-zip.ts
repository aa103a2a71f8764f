import { stat } from 'node:fs/promises';
import { type Archive, outputOf, writeMember } from './streams';

/** Any archive that the program 7z reads. */
export function open7z(file: string): Archive {
  return {
    async extract(path, target) {
      // -spd: the name is no pattern. 7z succeeds with no output for a name that it does not have.
      await writeMember(outputOf('7z', ['x', '-so', '-spd', `-i!${path}`, '--', file]), target);
      return target.size === 0 || (await stat(target.file)).size > 0;
    },
  };
}
