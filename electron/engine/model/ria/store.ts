import { LadingError } from '@shared/errors';
import { datasetFolder, parseLayoutVersion, type ShellStore, VERSION_FILE } from '@shared/ria';
import { quote } from '@shared/shell';
import { printFirstRef, printSetting } from '../../git/scripts';
import { runScript } from '../../system/ssh';
import { DEFINE_EXISTS } from './exists';
import { unknownVersion } from './read';

/** Whether there is a store; `false` for a missing or empty folder. Anything else that is no known store is refused. */
export async function storeExists(store: ShellStore): Promise<boolean> {
  const script = `${DEFINE_EXISTS}
store=${quote(store.path)}
if exists "$store/${VERSION_FILE}"; then echo store; head -c 100 "$store/${VERSION_FILE}"
elif [ ! -e "$store" ]; then echo none
else names=$(ls -A "$store"); case $names in '' | lost+found | .DS_Store) echo none;; *) echo other;; esac
fi`;
  const [found, ...rest] = (await runScript(store.host, script, { logged: false })).text.split('\n');
  if (found === 'other')
    throw new LadingError('not-a-store', `${store.url} holds other files, and is not a RIA store.`);
  const { version } = parseLayoutVersion(rest.join('\n'));
  if (found === 'store' && version !== '1') throw unknownVersion(store, version);
  return found === 'store';
}

/** What a store already has of one dataset. */
export interface StoreEntry {
  /** `undefined` if the dataset has no folder there. */
  layout?: string;
  repository: boolean;
  pushed: boolean;
  /** The uuid of the storage sibling that its repository names. */
  uuid?: string;
}

/** By dataset id. One script answers for all, and starts a process only for those that are there. What cannot be read throws. */
export async function storeEntries(store: ShellStore, ids: string[]): Promise<Map<string, StoreEntry>> {
  const script = `${DEFINE_EXISTS}
for folder in ${[...new Set(ids)].map(datasetFolder).join(' ')}; do
  at=${quote(store.path)}/$folder; layout=; uuid=; ref=; repository=
  if exists "$at/${VERSION_FILE}"; then true <"$at/${VERSION_FILE}"; read -r layout <"$at/${VERSION_FILE}" || :; fi
  if exists "$at/config"; then
    repository=yes
    uuid=$(${printSetting('datalad.ora-remote.uuid', { file: '"$at/config"' })})
    if [ -e "$at/HEAD" ] && [ -e "$at/objects" ]; then ref=$(${printFirstRef('"$at"')}); fi
  fi
  printf '%s\\t%s\\t%s\\t%s\\t%s\\n' "$folder" "$repository" "$ref" "$uuid" "$layout"
done`;
  const lines = (await runScript(store.host, script, { logged: false })).text.split('\n').filter(Boolean);
  return new Map(
    lines.map((line): [string, StoreEntry] => {
      const [folder = '', repository, ref, uuid, layout] = line.split('\t');
      return [
        folder.replace('/', ''),
        {
          repository: !!repository,
          pushed: !!ref,
          uuid: uuid || undefined,
          layout: layout ? parseLayoutVersion(layout).version : undefined,
        },
      ];
    }),
  );
}
