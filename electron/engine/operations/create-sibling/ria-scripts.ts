import { datasetFolder, VERSION_FILE } from '@shared/ria';
import { quote } from '@shared/shell';
import type { Hash } from '../../git/hashes';
import * as gitScript from '../../git/scripts';

// Shell scripts for `changeStore`, which sets $store. Each may run again after an interruption.

export interface Sharing {
  shared?: string;
  group?: string;
}

/** Written under another name first: an empty version file would make the store unusable. */
function versionFile(folder: string, version: string): string {
  const file = `"${folder}/${VERSION_FILE}"`;
  return `[ -s ${file} ] || { echo ${version} >${file}.$$; mv -f ${file}.$$ ${file}; }`;
}

/** What `git init --shared` gives to folders, in the words of `chmod`. */
function folderMode(shared = 'false'): string | undefined {
  if (shared === 'false' || shared === 'umask') return undefined;
  if (shared === 'true' || shared === 'group') return 'g+rwxs';
  if (!shared.startsWith('0')) return 'g+rwxs,o+rx';
  const rights = (digit: number): string => (digit & 4 ? 'rx' : '') + (digit & 2 ? 'w' : '');
  const [group, others] = [rights(Number(shared[2])), rights(Number(shared[3]))];
  return `g=${group}${group && 's'},o=${others}`;
}

/** Defines `folder`, which makes a folder that is missing and opens it to the group. One that exists may be another user's. */
function folderMaker({ shared, group }: Sharing): string {
  const mode = folderMode(shared);
  return `folder() {
  [ ! -d "$1" ] || return 0
  mkdir -p "$1"${group ? `; chgrp -- ${quote(group)} "$1"` : ''}${mode ? `; chmod ${mode} "$1"` : ''}
}`;
}

export function groupCheck(group: string): string {
  return `probe=$(mktemp); trap 'rm -f "$probe"' EXIT; chgrp -- ${quote(group)} "$probe"`;
}

export function newStore(sharing: Sharing): string {
  return `${folderMaker(sharing)}\nfolder "$store"\n${versionFile('$store', '1')}\nfolder "$store/error_logs"`;
}

export function datasetPlace(id: string, withContent: boolean, sharing: Sharing): string {
  const inside = withContent ? ['annex', 'annex/objects', 'archives'] : [];
  return `${folderMaker(sharing)}
at=$store/${datasetFolder(id)}
folder "\${at%/*}"; folder "$at"
${inside.map((name) => `folder "$at/${name}"`).join('; ')}
${versionFile('$at', '2')}`;
}

/** Takes back `datasetPlace`. `rmdir` leaves whatever has come to hold anything. */
export function withdrawPlace(id: string): string {
  return `cd "$store/${datasetFolder(id)}"
rmdir annex/objects annex archives 2>/dev/null || :
[ "$(ls -A)" = ${VERSION_FILE} ] || exit 0
rm ${VERSION_FILE}; cd "$store"; rmdir -p ${datasetFolder(id)} 2>/dev/null || :`;
}

export interface RepositoryOptions extends Sharing {
  /** Becomes HEAD, unless the repository has history already. */
  branch: string | null;
  hash: Hash;
  uuid?: string;
  postUpdateHook: boolean;
}

export function repository(
  id: string,
  { branch, hash, uuid, postUpdateHook, shared, group }: RepositoryOptions,
): string {
  const hook = `mkdir -p hooks
if [ ! -e hooks/post-update ]; then printf '#!/bin/sh\\nexec ${gitScript.updateServerInfo()}\\n' >hooks/post-update; chmod +x hooks/post-update; fi
grep -q update-server-info hooks/post-update || echo other-hook
${gitScript.updateServerInfo()}`;
  const steps = [
    `cd "$store/${datasetFolder(id)}"; export GIT_DIR=.`,
    gitScript.init({ hash, bare: true, shared }),
    branch && gitScript.setHead(branch),
    uuid && gitScript.setSetting('datalad.ora-remote.uuid', uuid),
    postUpdateHook && hook,
    group && `chgrp -R -- ${quote(group)} .`,
  ];
  return steps.filter(Boolean).join('\n');
}

/** Prints `taken` if the alias leads to another dataset. */
export function alias(id: string, name: string, sharing: Sharing): string {
  const target = `../${datasetFolder(id)}`;
  return `${folderMaker(sharing)}
folder "$store/alias"; link="$store/alias/"${quote(name)}
if [ -L "$link" ] || [ -e "$link" ]; then [ "$link" -ef "$store/alias/${target}" ] || echo taken; else ln -s ${target} "$link"; fi`;
}
