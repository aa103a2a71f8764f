/**
 * Defines the shell function `exists`. `test -e` says "no" behind a folder that may not be entered too, which proves
 * nothing, so there this ends the script instead. It starts no process.
 */
export const DEFINE_EXISTS = `exists() {
  [ ! -e "$1" ] || return 0
  above=$1
  while [ -n "$above" ] && [ ! -e "$above" ]; do case $above in */*) above=\${above%/*};; *) above=.;; esac; done
  if [ ! -d "\${above:-/}" ] || [ -x "\${above:-/}" ]; then return 1; fi
  echo "$above: Permission denied" >&2; exit 1
}`;
