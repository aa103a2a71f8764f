import { scriptFolder } from './launchers';

// git, git-annex, rsync and Lading all start `ssh` by that name. So a script of that name, first on their PATH, is the one
// place where each can be given the same connection, whatever options it brings.

const IDLE_SECONDS = 60;
/** sshd allows a connection ten sessions by default. ssh would answer a refusal with a login for that one command. */
const MOST_SESSIONS = 9;
/** In tenths of a second. After this wait for a session, a further connection is opened, and shared too. */
const LONGEST_WAIT = 50;

/** Without these, a connection that drops silently would hang for hours. */
export const CONNECT_PATIENCE = '-oConnectTimeout=30';
export const SILENCE_PATIENCE = ['-oServerAliveInterval=15', '-oServerAliveCountMax=4'];

/** Passes on whatever is no plain command, and leaves out the socket that git-annex would keep for one dataset. */
const READ_ARGUMENTS = `own=\${0%/*}; rest=$PATH:; PATH=
while [ -n "$rest" ]; do [ "\${rest%%:*}" = "$own" ] || PATH=$PATH:\${rest%%:*}; rest=\${rest#*:}; done
PATH=\${PATH#:}; left=$#; plain=yes
while [ $left -gt 0 ]; do
  if [ -n "$plain" ] && [ $left -ge 6 ] && [ "$1 $3 $4 $5 $6" = '-S -o ControlMaster=auto -o ControlPersist=yes' ]; then
    case $2 in *annex/ssh/*) shift 6; left=$((left - 6)); continue;; esac
  fi
  case $1 in -[GVOQMSNfW]*|*[Cc]ontrol[Pp]ath=none|*[Cc]ontrol[Mm]aster=no) plain=;; esac
  set -- "$@" "$1"; shift; left=$((left - 1))
done
[ -n "$plain" ] && settings=$(ssh -G "$@" 2>/dev/null </dev/null) || exec ssh "$@"`;

/** A connection is named by all that decides where it leads and as whom, so two keys for one host never share one. */
const READ_SETTINGS = `who=; theirs=; master=; persist=; patience=
set -f; IFS='
'
for line in $settings; do
  case $line in
    user\\ *|hostname\\ *|port\\ *|identit*|certificatefile*|pkcs11*|proxy*|hostkeyalias*|*knownhosts*|stricthostkey*|forwardagent*) who="$who $line";;
    controlpath\\ *) theirs=\${line#* };;
    controlmaster\\ *) master=\${line#* };;
    'controlpersist no') persist=-oControlPersist=${IDLE_SECONDS};;
    'connecttimeout none') patience="$patience ${CONNECT_PATIENCE}";;
    'serveraliveinterval 0') patience="$patience ${SILENCE_PATIENCE.join(' ')}";;
  esac
done
unset IFS
name=$(printf %s "$who" | { md5sum || md5; } 2>/dev/null); name=\${name%% *}
[ -d "$folder" ] || mkdir -m 700 "$folder" 2>/dev/null
[ -n "$name" ] && [ -O "$folder" ] && [ ! -L "$folder" ] || exec ssh $patience "$@"
case $master in
  auto) ;;
  false) [ -S "$theirs" ] || theirs=;;
  *) exec ssh $patience "$@";;
esac
[ -n "$theirs" ] || persist=-oControlPersist=${IDLE_SECONDS}`;

/** A file holds the id of the process that has a session or is logging in, and is free once that has ended. */
const TAKE_SESSION = `held() { { read -r pid <"$1"; } 2>/dev/null && kill -0 "$pid" 2>/dev/null; }
nap() { sleep 0.1 2>/dev/null || sleep 1; }
take() {
  for session in ${Array.from({ length: MOST_SESSIONS }, (_, at) => at + 1).join(' ')}; do
    held "$1.$session" && continue
    { echo $$ >"$1.$session"; } 2>/dev/null || return 0
    held "$1.$session" && [ "$pid" = $$ ] && return 0
  done
  return 1
}
number=1; waited=0
until base=$folder/$name-$number; take "$base"; do
  if [ -S "$folder/$name-$((number + 1))" ] || [ $waited -ge ${LONGEST_WAIT} ]; then number=$((number + 1))
  else waited=$((waited + 1)); number=1; nap; fi
done
socket=$base; where=-oControlPath=$base
if [ -n "$theirs" ] && [ $number = 1 ]; then socket=$theirs; where=; fi`;

/** A jump host's ssh stays in the process group that logged in, which a cancel ends. So that login gets a group of its own. */
const DEFINE_APART = `apart() {
  case $who in *' proxycommand '*|*' proxyjump '*) command -v setsid >/dev/null;; *) false;; esac || { "$@"; return; }
  trap 'kill -TERM -$!; exit 255' TERM
  setsid "$@" & wait $!; ended=$?
  trap - TERM; return $ended
}`;

/** One logs in while the others wait, and they share its failure. Old versions of ssh would keep stderr open for good. */
const LOG_IN = `waited=0; unowned=0
until [ -S "$socket" ]; do
  if (set -C; echo $$ >"$base.login") 2>/dev/null; then
    if [ $waited = 0 ] || [ ! -e "$base.failed" ]; then
      rm -f "$base.failed"
      [ -S "$socket" ] || apart ssh $patience -oControlMaster=auto $where $persist -N -f "$@" </dev/null >/dev/null 2>"$base.said" ||
        mv -f "$base.said" "$base.failed"
    fi
    if [ -e "$base.failed" ]; then cat "$base.failed" >&2; rm -f "$base.login"; exit 255; fi
    rm -f "$base.login" "$base.said"
    break
  fi
  if held "$base.login"; then unowned=0; else unowned=$((unowned + 1)); fi
  if [ $unowned = 3 ]; then rm -f "$base.login"; elif [ $unowned = 20 ]; then break; fi
  waited=1; nap
done
[ -z "\${LADING_LINK:-}" ] || { printf '%s\\n' "$socket" >>"$LADING_LINK.ssh"; } 2>/dev/null
exec ssh $patience -oControlMaster=auto $where $persist "$@"`;

/** The folder of the `ssh` that shares connections. Windows has none, since its ssh cannot. */
export function sshSharingFolder(): string | undefined {
  const uid = process.getuid?.();
  if (uid === undefined) return undefined;
  // A socket's path may have only about 100 bytes, which rules out the cache and macOS's temporary folder.
  const lines = [
    `#!/bin/sh\nfolder=/tmp/lading-ssh-${uid}`,
    READ_ARGUMENTS,
    READ_SETTINGS,
    TAKE_SESSION,
    DEFINE_APART,
    LOG_IN,
  ];
  return scriptFolder('ssh', () => [['ssh', `${lines.join('\n')}\n`]]);
}
