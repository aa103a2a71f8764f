import { type Config, readConfig } from '../../git/config';
import { type Head, listRefs, readHead } from '../../git/refs';
import type { Dataset } from '../dataset';
import { type Remote, remotesIn } from './configured';

/** What every decision about siblings starts from, read with two processes. */
export interface Clone {
  dataset: Dataset;
  config: Config;
  head: Head;
  refs: Map<string, string>;
  remotes: Map<string, Remote>;
}

export async function readClone(dataset: Dataset): Promise<Clone> {
  const [config, head, refs] = await Promise.all([readConfig(dataset), readHead(dataset), listRefs(dataset)]);
  return { dataset, config, head, refs, remotes: remotesIn(config) };
}
