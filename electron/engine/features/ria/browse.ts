import type { Parsed, Result } from '@shared/contract';
import type { StoredDataset, StoredVersion } from '@shared/contract/ria';
import { LadingError } from '@shared/errors';
import { ARCHIVE, datasetFolder, isAlias, isDatasetId, type ShellStore, VERSION_FILE } from '@shared/ria';
import { quote } from '@shared/shell';
import { readConfig } from '../../git/config';
import { correspondingBranch } from '../../git/refs';
import { printNewestRefs } from '../../git/scripts';
import { DEFINE_EXISTS } from '../../model/ria/exists';
import { requireShell, storeAddress, storeAt } from '../../model/ria/read';
import { storeExists } from '../../model/ria/store';
import { runScript } from '../../system/ssh';

const VERSIONS_SHOWN = 100;
const UNREADABLE = 'unreadable';

async function listableStore(typed: string): Promise<ShellStore> {
  const config = await readConfig({ root: '/' });
  const advice = 'A web server does not list a store: clone from it by id or alias.';
  return requireShell(storeAt(config, storeAddress(config, typed.replace(/^(ria\+[^#]*)#.*/, '$1'))), advice);
}

/** Shell built-ins, so that thousands of datasets cost no more processes than one. Only a closed or broken alias starts one. */
const LISTING = `for group in [0-9a-fA-F][0-9a-fA-F][0-9a-fA-F]; do
  [ ! -d "$group" ] || { [ -r "$group" ] && [ -x "$group" ]; } || printf 'unreadable\\0%s\\0\\0\\0' "$group"
done
for at in [0-9a-fA-F][0-9a-fA-F][0-9a-fA-F]/*; do
  [ ! -d "$at" ] || [ -x "$at" ] || printf 'unreadable\\0%s\\0\\0\\0' "$at"
  history=; archive=
  [ ! -e "$at/HEAD" ] || history=yes
  [ ! -e "$at/${ARCHIVE}" ] || archive=yes
  if [ -n "$history" ] || [ -e "$at/${VERSION_FILE}" ]; then printf 'dataset\\0%s\\0%s\\0%s\\0' "$at" "$history" "$archive"; fi
done
root=$PWD
for link in "$root"/alias/* "$root"/alias/.[!.]*; do
  [ -L "$link" ] || continue
  if cd -P "$link" 2>/dev/null; then target=$PWD text=; else target= text=$(readlink "$link"); fi
  printf 'alias\\0%s\\0%s\\0%s\\0' "\${link##*/}" "$target" "$text"
done`;

/** Whether a link's text names one of a store's `folders`, or a dataset in one. */
function leadsInto(text: string, folders: string[]): boolean {
  const [group, rest] = text.split('/').filter(Boolean).slice(-2);
  return folders.some((folder) => folder === group || folder === `${group}/${rest}`);
}

export async function browseStore(params: Parsed<'ria.browse'>): Promise<Result<'ria.browse'>> {
  const store = await listableStore(params.url);
  if (!(await storeExists(store)))
    throw new LadingError('no-store', `There is no RIA store at ${store.url}.`);
  const fields = (
    await runScript(store.host, `cd ${quote(store.path)}; true <.\n${LISTING}`, { logged: false })
  ).text.split('\0');
  const datasets = new Map<string, StoredDataset>();
  const brokenAliases: string[] = [];
  const unreadable: string[] = [];
  for (let at = 0; at + 4 <= fields.length; at += 4) {
    const [kind, name = '', first = '', second = ''] = fields.slice(at, at + 4);
    const id = (kind === 'alias' ? first : name).split('/').slice(-2).join('');
    if (kind === 'dataset' && isDatasetId(id))
      datasets.set(id, { id, aliases: [], history: !!first, archive: !!second });
    if (kind === 'unreadable') unreadable.push(name);
    if (kind === 'alias' && !leadsInto(second, unreadable))
      ((isAlias(name) && datasets.get(id)?.aliases) || brokenAliases).push(name);
  }
  const sorted = [...datasets.values()].sort(
    ({ aliases: [one], id }, { aliases: [other], id: otherId }) =>
      Number(!one) - Number(!other) || (one ?? id).localeCompare(other ?? otherId),
  );
  return { url: store.url, datasets: sorted, brokenAliases, ...(unreadable.length > 0 && { unreadable }) };
}

export async function storedVersions(params: Parsed<'ria.versions'>): Promise<Result<'ria.versions'>> {
  const store = await listableStore(params.url);
  const script = `${DEFINE_EXISTS}
cd ${quote(store.path)}
for at in ${params.ids.map(datasetFolder).join(' ')}; do
  echo "$at"
  ( ! exists "$at/HEAD" || ${printNewestRefs('"$at"', VERSIONS_SHOWN)} ) || echo ${UNREADABLE}
done`;
  const versions: Record<string, StoredVersion[]> = {};
  const unreadable: string[] = [];
  let id = '';
  for (const line of (await runScript(store.host, script, { logged: false })).text
    .split('\n')
    .filter(Boolean)) {
    const [name = '', seconds, subject = ''] = line.split('\0');
    if (line === UNREADABLE) unreadable.push(id);
    else if (seconds === undefined) {
      id = name.replace('/', '');
      versions[id] = [];
    } else if (!/^(git-annex$|synced\/)/.test(name) && correspondingBranch(name) === null)
      versions[id]?.push({ name, subject: subject.slice(0, 200), time: Number(seconds) * 1000 });
  }
  for (const failed of unreadable) delete versions[failed];
  return { versions, ...(unreadable.length > 0 && { unreadable }) };
}
