import type { Repository } from '../../../git/repository';
import type { Network } from '../../../system/http-route';
import { type Started, start } from '../../../system/spawn';

/** What differs between the engine and a special remote when they reach a store. */
export interface Surroundings {
  /** With `output`, the program writes to that open file, and the child has no `stdout`. */
  start(program: string, args: string[], output?: number): Started;
  /** That of `git credential`; by default the engine's. */
  environment?: NodeJS.ProcessEnv;
  /** By default that of the settings which `environment` leads to. */
  network?: Network;
  /** A dataset that names credential helpers of its own. */
  repository?: Repository;
  /** An upload that broke off stays in the store's transfer folder, because the caller will try again. */
  resumesUploads: boolean;
}

export const IN_ENGINE: Surroundings = {
  start: (program, args, output) => start(program, args, { logged: false, output }),
  resumesUploads: true,
};
