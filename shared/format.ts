const UNITS = ['B', 'kB', 'MB', 'GB', 'TB', 'PB'];

function unitOf(bytes: number): number {
  let unit = 0;
  while (bytes >= 999.5 * 1000 ** unit && unit < UNITS.length - 1) unit++;
  return unit;
}

function inUnit(bytes: number, unit: number): string {
  const value = bytes / 1000 ** unit;
  return unit === 0 || value >= 99.95 ? String(Math.round(value)) : value.toFixed(1);
}

/** Decimal units, as git-annex shows them. */
export function formatBytes(bytes: number): string {
  const unit = unitOf(bytes);
  return `${inUnit(bytes, unit)} ${UNITS[unit]}`;
}

/** "1.2 of 2.4 GB" */
export function formatShare(part: number, whole: number): string {
  const unit = unitOf(whole);
  const first = part === 0 ? '0' : unitOf(part) === unit ? inUnit(part, unit) : formatBytes(part);
  return `${first} of ${formatBytes(whole)}`;
}

export function formatNumber(count: number): string {
  return String(count).replace(/\B(?=(\d{3})+$)/g, ',');
}

/** "1 file", "1,200 files" */
export function plural(count: number, one: string, many = `${one}s`): string {
  return `${formatNumber(count)} ${count === 1 ? one : many}`;
}

export function formatDuration(seconds: number): string {
  if (seconds < 60) return `${Math.max(1, Math.round(seconds))} s`;
  const minutes = Math.round(seconds / 60);
  return minutes < 60 ? `${minutes} min` : `${Math.floor(minutes / 60)} h ${minutes % 60} min`;
}

const AGES: [seconds: number, unit: string][] = [
  [31_536_000, 'year'],
  [2_592_000, 'month'],
  [86_400, 'day'],
  [3600, 'hour'],
  [60, 'minute'],
];

/** "3 days ago", from milliseconds since the epoch. */
export function formatAge(time: number, now = Date.now()): string {
  const seconds = (now - time) / 1000;
  const age = AGES.find(([length]) => seconds >= length);
  return age ? `${plural(Math.floor(seconds / age[0]), age[1])} ago` : 'just now';
}

export const shortId = (commit: string): string => commit.slice(0, 8);

export const NAMES_SHOWN = 5;

export function listOf(names: string[]): string {
  const more = names.length - NAMES_SHOWN;
  return names.slice(0, NAMES_SHOWN).join(', ') + (more > 0 ? ` and ${more} more` : '');
}
