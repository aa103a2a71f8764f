import type { Standing } from '@shared/contract/copies';
import { joinStandings } from '@shared/contract/standing';
import { folderOf } from '../siblings/address';
import type { Clone } from '../siblings/clone';
import type { Sibling } from '../siblings/siblings';
import { type Contact, readChecks } from './checks';
import type { Copy } from './copy';
import type { HistoryCopy } from './history';
import { repositoryAt } from './history-in-folder';
import { missingFolder } from './judge';
import { diskOf } from './store-look';

const EMPTY: Standing = { state: 'empty', missing: 0, damaged: 0, lacksHistory: false };

function standingOfCopy(copy: Copy): Standing {
  if (copy.state === 'whole') return { ...EMPTY, state: 'checked', checkedAt: copy.at };
  if (copy.state === 'missing' || copy.state === 'damaged')
    return { ...EMPTY, state: 'checked', checkedAt: copy.at, [copy.state]: 1 };
  if (copy.state === 'unchecked' || copy.state === 'gone')
    return { ...EMPTY, state: copy.state, reason: copy.reason };
  return copy.state === 'in-archive-here' ? EMPTY : { ...EMPTY, state: copy.state };
}

/** No backup can mend such a folder: the sibling has to be created again, unless this is a bare mount point. */
function withoutRepository(path: string, { disk }: Contact): Contact['trouble'] {
  const reason = `The folder ${path} holds no repository any more.`;
  return disk && disk !== diskOf(path)
    ? { state: 'unchecked', reason: `${reason} Is its disk mounted?` }
    : { state: 'gone', reason };
}

export async function standingOfHistory(
  { dataset }: Clone,
  { sibling, state, tips, problem }: HistoryCopy,
): Promise<Standing> {
  if (state === 'dependent') return { ...EMPTY, state: 'same-files' };
  if (state === 'unreachable') return { ...EMPTY, state: 'unchecked', reason: problem?.message };
  const path = folderOf(sibling.address);
  const isEmptied = state === 'lacking' && path !== null && !repositoryAt(path);
  if (state === 'seen' || (state === 'lacking' && !isEmptied))
    return { ...EMPTY, state: 'checked', checkedAt: Date.now(), lacksHistory: state === 'lacking' };
  const contact = await readChecks(dataset, { url: sibling.address.url });
  if (isEmptied) return { ...EMPTY, ...withoutRepository(path, contact), checkedAt: contact.at };
  const trouble =
    state === 'missing' && path
      ? missingFolder({ host: null, path }, diskOf(path), contact)
      : contact.trouble;
  if (trouble) return { ...EMPTY, ...trouble, checkedAt: contact.at };
  if (contact.at) return { ...EMPTY, state: 'checked', checkedAt: contact.at };
  return tips.length > 0 ? { ...EMPTY, state: 'recorded' } : EMPTY;
}

/** How well it is known that a sibling has what it is recorded to have. Of `copies`, it takes the sibling's own. */
export async function standingOf(
  clone: Clone,
  { name, uuid }: Pick<Sibling, 'name' | 'uuid'>,
  copies: Copy[],
  history: HistoryCopy[],
): Promise<Standing> {
  const its = history.find(({ sibling }) => sibling.name === name);
  const own = copies.filter(({ holder }) => holder.uuid === uuid).map(standingOfCopy);
  const all = own.reduce(joinStandings, its ? await standingOfHistory(clone, its) : EMPTY);
  if (!uuid || (all.state !== 'unchecked' && all.state !== 'gone')) return all;
  return { ...all, checkedAt: (await readChecks(clone.dataset, { uuid })).at ?? all.checkedAt };
}
