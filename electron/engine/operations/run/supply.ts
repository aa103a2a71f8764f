import type { Failure } from '@shared/contract/common';
import { LadingError } from '@shared/errors';
import { plural } from '@shared/format';
import type { Dataset } from '../../model/dataset';
import { getContent } from '../get/get';
import { Installer } from '../install/install';

/** Where a run's subdatasets and content come from. Each call throws if it cannot deliver. */
export interface Supply {
  install(paths: string[]): Promise<void>;
  get(paths: string[]): Promise<void>;
}

export function refuseIfFailed([first, ...others]: Failure[]): void {
  if (!first) return;
  const more = others.length > 0 ? ` and ${plural(others.length, 'other')}` : '';
  const what = first.path === '.' ? 'its inputs' : first.path + more;
  throw new LadingError(
    'input-unavailable',
    `The command was not started, because ${what} could not be got. ${first.message}`,
    first,
  );
}

/** The dataset's own siblings. */
export function ownSupply(top: Dataset): Supply {
  return {
    async install(paths) {
      const installer = new Installer(top);
      await installer.reachAll(paths);
      refuseIfFailed(installer.tally.failures);
    },
    async get(paths) {
      if (paths.length > 0) refuseIfFailed((await getContent({ dataset: top.root, paths })).failures);
    },
  };
}
