import type { Parsed, Result } from '@shared/contract';
import { LadingError } from '@shared/errors';
import { plural } from '@shared/format';
import { ARCHIVE, datasetFolder, parseLayoutVersion, type ShellStore, VERSION_FILE } from '@shared/ria';
import { ensureAnnex } from '../../annex/init';
import { storedKeys } from '../../annex/objects';
import { sharesAnnex } from '../../annex/reckless';
import { totalSize } from '../../annex/transfer';
import { readConfig } from '../../git/config';
import { type Dataset, openDataset } from '../../model/dataset';
import { installedHierarchy, memberOrFailure } from '../../model/hierarchy';
import { readStoreFile, requireShell, storeAt, unknownVersion } from '../../model/ria/read';
import { storeExists } from '../../model/ria/store';
import { levelsOf } from '../../model/scopes';
import { pushAddressOf } from '../../model/siblings/configured';
import { readSiblings } from '../../model/siblings/siblings';
import { riaStorageOf } from '../../model/siblings/special-remotes';
import { withWriteLock } from '../../model/write-lock';
import { changeStore } from '../../operations/ria/change-store';
import { sendKeys } from '../../operations/send/send';
import { inParallel } from '../../runtime/parallel';
import { Tally } from '../../runtime/tally';
import { task } from '../../runtime/task';

type Params = Parsed<'ria.pack'>;

/**
 * The new archive is built beside the old one, tested, and then takes its place, so readers never see half of one.
 * The work folder is also the lock: with two packers at once, one would replace the archive that holds the other's files.
 */
function packScript(id: string, layout: string, removeLoose: boolean): string {
  return `command -v 7z >/dev/null || { echo no-7z; exit 0; }
at=$store/${datasetFolder(id)}; archive=$at/${ARCHIVE}; work=$at/archives/packing; me=$(uname -n)
mkdir -p "$at/archives" "$at/annex/objects"
${removeLoose && layout === '2' ? REQUIRE_CASE : ''}
if [ -d "$work" ]; then
  host=; pid=; read -r host pid 2>/dev/null <"$work/owner" || :
  if [ "$host" != "$me" ] || ps -p "$pid" >/dev/null 2>&1 || kill -0 "$pid" 2>/dev/null; then echo "busy $work"; exit 0; fi
  rm -rf "$work"
fi
mkdir "$work"; trap 'rm -rf "$work"' EXIT; trap 'exit 1' HUP INT TERM PIPE
echo "$me $$" >"$work/owner"
cd "$at/annex/objects"
# How 7z spells a name beyond ASCII depends on the locale, so the rare key that has one stays a single file.
find . -type f -path './*/*/*/*' | LC_ALL=C sed -e '/[^ -~]/d' -e '/ $/d' -e 's/^..//' >"$work/list"
if [ -s "$work/list" ]; then
  [ ! -e "$archive" ] || cp -p "$archive" "$work/new.7z"
  7z a -t7z -mx0 -spd -bd "$work/new.7z" "@$work/list" >"$work/log" 2>&1 &&
    7z t -bd "$work/new.7z" >"$work/log" 2>&1 || { tail -n 8 "$work/log" >&2; exit 1; }
  mv -f "$work/new.7z" "$archive"
${removeLoose ? REMOVE_LOOSE : ''}
fi
echo "packed $(wc -l <"$work/list")"`;
}

/** Where `Zq` and `zq` are one folder, some objects get a name in the archive by which no reader finds them. */
const REQUIRE_CASE = '[ ! -e "$at/ANNEX" ] || { echo ignores-case; exit 0; }';

/** Only what was listed before the packing: whatever arrived since is not in the archive. */
const REMOVE_LOOSE = `  sync "$archive" 2>/dev/null || sync
  sed 's,/[^/]*$,,' "$work/list" | tr '\\n' '\\0' >"$work/folders"
  xargs -0 chmod u+w <"$work/folders" 2>/dev/null || :
  tr '\\n' '\\0' <"$work/list" | xargs -0 rm -f --
  xargs -0 rmdir -p <"$work/folders" 2>/dev/null || :`;

async function packOnHost(
  store: ShellStore,
  id: string,
  layout: string,
  removeLoose: boolean,
): Promise<number> {
  const [word, ...rest] = (await changeStore(store, packScript(id, layout, removeLoose))).trim().split(' ');
  if (word === 'no-7z')
    throw new LadingError('missing-tool', `Packing needs 7z on ${store.host?.name ?? 'this machine'}.`);
  if (word === 'ignores-case')
    throw new LadingError(
      'needs-loose',
      "The store's disk does not tell case apart, so some files could not be found in the archive: keep the single files.",
    );
  if (word === 'busy')
    throw new LadingError(
      'locked',
      `Someone is packing this dataset already. If nobody is, delete ${rest.join(' ')}.`,
    );
  return Number(rest.join(''));
}

async function sendPresent(dataset: Dataset, name: string): Promise<void> {
  const keys = [...(await storedKeys(dataset))];
  if (keys.length === 0) return;
  await ensureAnnex(dataset);
  task().expect({ bytes: totalSize(keys), items: keys.length });
  const [error] = (await sendKeys(dataset, name, keys)).failed.values();
  if (error) throw error;
}

/** Returns how many objects were packed; `undefined` if the dataset has no such storage sibling. */
async function packOne(
  dataset: Dataset,
  { sibling, removeLoose = false }: Params,
): Promise<number | undefined> {
  const config = await readConfig(dataset);
  const storage = riaStorageOf(await readSiblings(dataset, config), sibling);
  if (!storage) return undefined;
  const store = requireShell(storeAt(config, pushAddressOf(storage).url), 'Packing needs a push address.');
  if (removeLoose && storeAt(config, storage.address.url).kind === 'http')
    throw new LadingError(
      'needs-loose',
      'This store is read over HTTP, which cannot look into an archive: keep the single files.',
    );
  if (removeLoose && sharesAnnex(dataset))
    throw new LadingError(
      'shared-annex',
      "This clone's files are links to the store's single files: keep them.",
    );
  if (!(await storeExists(store)))
    throw new LadingError('no-store', `There is no RIA store at ${store.url}.`);
  const { id } = storage.address;
  const layout = parseLayoutVersion(
    (await readStoreFile(store, `${datasetFolder(id)}/${VERSION_FILE}`)) ?? '',
  ).version;
  if (!layout) throw new LadingError('not-in-store', `The store ${store.url} does not hold this dataset.`);
  if (layout !== '1' && layout !== '2') throw unknownVersion(store, layout);
  task().phase('Sending content');
  await sendPresent(dataset, storage.name);
  task().phase('Packing');
  return packOnHost(store, id, layout, removeLoose);
}

export async function packIntoArchive(params: Params): Promise<Result<'ria.pack'>> {
  const tally = new Tally();
  const members = await installedHierarchy(openDataset(params.dataset), levelsOf(params), (child) =>
    memberOrFailure(child, tally),
  );
  const counts = await inParallel(members, ({ dataset, prefix }) =>
    tally.attempt(prefix, async () => {
      const count = await withWriteLock(dataset, () => packOne(dataset, params));
      if (count) tally.done += count;
      else tally.skipped++;
      return count;
    }),
  );
  if (tally.failures.length === 0 && counts.every((count) => count === undefined))
    throw new LadingError(
      'no-such-sibling',
      `There is no sibling "${params.sibling}" that keeps content in a RIA store.`,
    );
  if (tally.done > 0)
    tally.note(
      `Packed ${plural(tally.done, 'file')}, and ${params.removeLoose ? 'removed' : 'kept'} the single files.`,
    );
  else if (tally.failures.length === 0) tally.note('There was nothing new to pack.');
  return tally.report();
}
