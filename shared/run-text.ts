/** Marks the lines of a job's log that the user's command printed. */
export const OUTPUT_MARK = '│ ';

/** Text that a format string gives back unchanged. */
export function escapeBraces(text: string): string {
  return text.replace(/[{}]/g, '$&$&');
}

/** A glob that matches this path and no other. */
export function escapeGlob(path: string): string {
  return path.replace(/[*?[]/g, '[$&]');
}

/** The way from one folder of a dataset to a path in it; `.` if they are the same. */
export function pathFrom(folder: string, path: string): string {
  const [from = [], to = []] = [folder, path].map((whole) => whole.split('/').filter(Boolean));
  let shared = 0;
  while (shared < from.length && from[shared] === to[shared]) shared++;
  return [...from.slice(shared).map(() => '..'), ...to.slice(shared)].join('/') || '.';
}

/** A path as it is typed among a run's inputs or outputs. */
export function patternFor(folder: string, path: string): string {
  return escapeGlob(pathFrom(folder, path)).replace(/(?<!\$)\{[A-Za-z_]\w*\}/g, '{$&}');
}

/** How datalad-container runs a saved Docker image. Lading records the same, and answers the call itself. */
export const ADAPTER_FORMAT = 'python3 -m datalad_container.adapters.docker run {img} {cmd}';
export const SINGULARITY_FORMAT = 'singularity exec {img} {cmd}';

export const isWord = (name: string): boolean => /^[A-Za-z_]\w*$/.test(name);

/**
 * Doubles the braces that are the shell's, as DataLad needs them. Placeholders stay, and so does `{{word}}`,
 * which is how one writes `{word}` without meaning a placeholder.
 */
export function doubleShellBraces(
  typed: string,
  isPlaceholder: (name: string, field: string) => boolean = isWord,
): string {
  const tokens = /\{\{[A-Za-z_]\w*\}\}|(?<!\$)\{(([\w.-]+)(?:\[\d+\])?)\}|[{}]/g;
  return typed.replace(tokens, (token, field?: string, name = '') => {
    const stays = field === undefined ? token.length > 1 : isPlaceholder(name, field);
    return stays ? token : escapeBraces(token);
  });
}
