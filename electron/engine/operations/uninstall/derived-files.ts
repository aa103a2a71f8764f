// The files of a git folder that hold nothing of their own, or whose worth another check weighs. A file that is not
// named here is a loss, so a new one of git's or git-annex's holds an uninstall back until it is added.

const anyOf = (...patterns: RegExp[]): RegExp =>
  new RegExp(`^(?:${patterns.map(({ source }) => source).join('|')})$`);

const DERIVED = anyOf(
  // The history and the index, which are compared with the siblings and the last commit.
  /HEAD|index|sharedindex\.\w+|packed-refs|shallow|refs\/(heads|remotes\/.+\/HEAD)|logs\/(HEAD|refs\/.+)/,
  /reftable\/(tables\.list|[\w-]+\.(ref|log))/,
  /objects\/[\da-f]{2}\/([\da-f]{38}|[\da-f]{62}|tmp_obj_\w+)/,
  /objects\/pack\/((pack|loose)-[\da-f]+\.(pack|idx|rev|bitmap|mtimes|keep|promisor)|multi-pack-index.*|tmp_\w+)/,
  /objects\/info\/(packs|alternates|commit-graphs?(\/.+)?)/,
  // This clone's own settings.
  /config|config\.worktree|info\/sparse-checkout/,
  // git's notes of its last commands, and its caches.
  /(ORIG|FETCH|REBASE)_HEAD|AUTO_MERGE|COMMIT_EDITMSG|gc\.(log|pid)|gitk\.cache|info\/refs|rr-cache\/.+/,
  /hooks\/[\w-]+\.sample/,
  // git-annex rebuilds these from its branch and the files.
  /annex\/(index|viewindex|viewlog|mergedrefs|ignoredrefs|sentinal(\.cache)?|(bad|tmp)?unused|ssh\.config)/,
  /annex\/([\w.]+\.lck|(smudge|restage|move|adjust|migrate)\.(log|old)|daemon\.(log(\.\d+)?|pid|status))/,
  /annex\/(keysdb\.cache|(keys|keysdb|cidsdb|fsck|fsckresults|export|export\.ex|import|reposize|transfer)\/.+)/,
  /annex\/objects\/.+\.(lck|cache|map|rtm)/,
  // Downloads that Lading has begun, and its note of them.
  /annex\/(tmp\/[^/]+\.lading|lading-arrivals\.json)/,
  // Archives that were unpacked to get a file from them.
  /datalad\/tmp\/archives\/.+/,
  // What was last seen of the siblings.
  /lading\/checks\/[^/]+/,
  // A failed run's note, and what an uninstall that passed this check has yet to delete.
  /lading\/failed-run\.json|lading-uninstalled-[\w-]+\/.+/,
);

export const isDerived = (path: string): boolean => DERIVED.test(path);

const ORDINARY_LINES: Record<string, RegExp> = {
  description: /^Unnamed repository;/,
  'info/exclude': /^(#|\.DS_Store$)/,
  'info/attributes': /^(#|\* (filter=annex|annex\.mincopies=1000)$|\.\* !filter$)/,
};

/** For a file that git or git-annex writes and a user may add to: the lines that they write. */
export const ordinaryLinesOf = (path: string): RegExp | undefined =>
  Object.hasOwn(ORDINARY_LINES, path) ? ORDINARY_LINES[path] : undefined;
