import { LadingError } from '@shared/errors';

// Parsers for the logs of the git-annex branch. Lines are union-merged, so they repeat and have no order.

/** A dataset that a cluster's jobs cloned has a line for each, in every fetched branch. */
const MOST_LINES = 1_000_000;
const LONGEST_LINE = 1_000_000;

export function linesOf(log: string | undefined): string[] {
  const lines = log?.split(/\r?\n/, MOST_LINES + 1) ?? [];
  if (lines.length <= MOST_LINES && lines.every((line) => line.length <= LONGEST_LINE)) return lines;
  throw new LadingError(
    'too-large',
    'A log in the git-annex branch has more than a million lines, or a line of more than a million characters.',
  );
}

/** Nanoseconds: a timestamp has more digits than a double holds. Lines without one are the oldest. */
export function parseTimestamp(text: string | undefined): bigint {
  const [, seconds = '0', fraction = ''] = /^(\d{1,20})(?:\.(\d+))?s?$/.exec(text ?? '') ?? [];
  return BigInt(seconds + fraction.padEnd(9, '0').slice(0, 9));
}

type Line = [subject: string | undefined, value: string | undefined, timestamp: string | undefined];

function newest(text: string | undefined, parse: (line: string) => Line): Map<string, string> {
  const times = new Map<string, bigint>();
  const values = new Map<string, string>();
  for (const line of linesOf(text)) {
    const [subject, value = '', timestamp] = parse(line);
    if (!subject) continue;
    const time = parseTimestamp(timestamp);
    if (time < (times.get(subject) ?? 0n)) continue;
    times.set(subject, time);
    values.set(subject, value);
  }
  return values;
}

function presenceStates(text: string | undefined): Map<string, string> {
  return newest(text, (line) => {
    const [, timestamp, state, subject] = /^(\S+) ([01X]) (.+)$/.exec(line) ?? [];
    return [subject, state, timestamp];
  });
}

/** `<time> <1|0|X> <subject>`: the uuids of a `.log`, or the URLs of a `.log.web`, that hold the content now. */
export function parsePresenceLog(text: string | undefined): string[] {
  return [...presenceStates(text)].flatMap(([subject, state]) => (state === '1' ? [subject] : []));
}

/** The time for a new line about `subject` in such a log: now, or later than a line from a clock that is ahead. */
export function timeAfter(text: string | undefined, subject: string): string {
  let seconds = BigInt(Math.floor(Date.now() / 1000));
  for (const line of linesOf(text)) {
    const next = line.endsWith(` ${subject}`)
      ? parseTimestamp(line.split(' ', 1)[0]) / 1_000_000_000n + 1n
      : 0n;
    if (next > seconds) seconds = next;
  }
  return `${seconds}s`;
}

/** Whether `git annex dead --key` has declared a key lost, by its `.log`. */
export function isDeadKey(text: string): boolean {
  return [...presenceStates(text).values()].includes('X');
}

/** `<uuid> <value> timestamp=<time>`: uuid.log, remote.log, trust.log, group.log, preferred-content.log. */
export function parseUuidLog(text: string | undefined): Map<string, string> {
  return newest(text, (line) => {
    const [, uuid, value, timestamp] = /^(\S+)(?: (.*?))??(?: timestamp=(\S+))?$/.exec(line) ?? [];
    return [uuid, value, timestamp];
  });
}

/** `<time> <subject> <value>`: config.log, group-preferred-content.log, `.log.rmt`. */
export function parseTimedLog(text: string | undefined): Map<string, string> {
  return newest(text, (line) => {
    const [, timestamp, subject, value] = /^(\S+) (\S+) ?(.*)$/.exec(line) ?? [];
    return [subject, value, timestamp];
  });
}

/** The `name=value` pairs of one special remote in remote.log. */
export function parseRemoteSettings(value: string): Record<string, string> {
  const decode = (text: string): string =>
    text.replace(/&(\d{1,5});/g, (_, code: string) => String.fromCodePoint(Number(code)));
  return Object.fromEntries(
    value.split(' ').flatMap((pair) => {
      const cut = pair.indexOf('=');
      return cut > 0 ? [[pair.slice(0, cut), decode(pair.slice(cut + 1))]] : [];
    }),
  );
}
