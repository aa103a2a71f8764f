import type { Rules } from '@shared/contract/sibling';
import { readBranchFiles } from '../../annex/branch';
import { parseTimedLog, parseUuidLog } from '../../annex/logs';
import type { Dataset } from '../dataset';
import type { ConfiguredSibling } from './configured';

const UUID_LOGS = ['preferred-content.log', 'required-content.log', 'group.log'];
const GROUP_RULES = 'group-preferred-content.log';

/** Reads the logs once, and returns what gives the rules of any sibling. */
export async function readRules(dataset: Dataset): Promise<(sibling: ConfiguredSibling) => Required<Rules>> {
  const logs = await readBranchFiles(dataset, [...UUID_LOGS, GROUP_RULES]);
  const byUuid = UUID_LOGS.map((log) => parseUuidLog(logs.get(log)));
  const groupRules = parseTimedLog(logs.get(GROUP_RULES));
  return ({ uuid = '', dependsOn, defaultRefs }) => {
    const [wanted = '', required = '', groupList = ''] = byUuid.map((log) => log.get(uuid)?.trim());
    const groups = groupList.split(' ').filter(Boolean);
    const groupWanted = (groups.length === 1 && groupRules.get(groups[0] ?? '')) || '';
    return { wanted, required, groups, groupWanted, dependsOn, defaultRefs };
  };
}
