import { type Config, readConfig } from '../../git/config';
import { type Head, listRefs, readHead } from '../../git/refs';
import type { Dataset } from '../dataset';
import { type ConfiguredSiblings, siblingsIn } from './configured';

/** This clone at one moment: what every exchange with a sibling starts from. It reads none of git-annex's logs. */
export interface Clone {
  dataset: Dataset;
  config: Config;
  head: Head;
  refs: Map<string, string>;
  siblings: ConfiguredSiblings;
}

export async function readClone(dataset: Dataset): Promise<Clone> {
  const [config, head, refs] = await Promise.all([readConfig(dataset), readHead(dataset), listRefs(dataset)]);
  return { dataset, config, head, refs, siblings: siblingsIn(dataset, config) };
}
