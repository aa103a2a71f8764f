import { LadingError } from '@shared/errors';
import { formatBytes } from '@shared/format';
import { cleanPath } from '@shared/paths';
import { RECORD_BEGINS, RECORD_ENDS, RUN_TAG } from '@shared/run-message';
import { quote } from '@shared/shell';
import * as z from 'zod';
import { LONGEST_PATTERN } from '../../formats/glob-pattern';

/** Of a record's JSON, inline or unpacked from a sidecar. */
export const RECORD_LIMIT = 16_000_000;

/** A record as it is stored, with any keys that Lading does not know. */
export type RecordFields = Record<string, unknown>;

export interface RunRecord {
  /** One shell string, with its placeholders unexpanded. */
  cmd: string;
  /** From the dataset's root; `.` at the top. */
  pwd: string;
  /** These three are patterns, relative to `pwd`. */
  inputs: string[];
  outputs: string[];
  extraInputs: string[];
  /** The commits that this is a rerun of, oldest first. */
  chain: string[];
  exit: number | null;
  dsid: string | null;
  fields: RecordFields;
}

const words = z
  .union([z.string().transform((word) => [word]), z.array(z.string())])
  .nullish()
  .transform((list) => list ?? []);

const stored = z.object({
  cmd: words.refine((list) => list.length > 0),
  pwd: z.string().nullish(),
  inputs: words,
  outputs: words,
  extra_inputs: words,
  chain: words,
  exit: z.number().nullish().catch(null),
  dsid: z.string().nullish().catch(null),
});

export function brokenRecord(why: string): LadingError {
  return new LadingError('broken-record', `This run record cannot be read: ${why}.`);
}

const MAX_DEPTH = 64;

function isTooDeep(json: string): boolean {
  let depth = 0;
  let inString = false;
  for (let at = 0; at < json.length && depth <= MAX_DEPTH; at++) {
    const char = json[at];
    if (char === '\\') at++;
    else if (char === '"') inString = !inString;
    else if (!inString && (char === '[' || char === '{')) depth++;
    else if (!inString && (char === ']' || char === '}')) depth--;
  }
  return depth > MAX_DEPTH;
}

export function parseJson(text: string): unknown {
  if (text.length > RECORD_LIMIT) throw brokenRecord(`it is larger than ${formatBytes(RECORD_LIMIT)}`);
  if (isTooDeep(text)) throw brokenRecord(`it is nested more than ${MAX_DEPTH} levels deep`);
  try {
    return JSON.parse(text);
  } catch {
    throw brokenRecord('it is not valid JSON');
  }
}

export function toRecord(fields: unknown): RunRecord {
  const parsed = stored.safeParse(fields);
  if (!parsed.success) {
    const key = String(parsed.error.issues[0]?.path[0] ?? 'cmd');
    throw brokenRecord(key === 'cmd' ? 'it has no command' : `its "${key}" is not text`);
  }
  const { cmd, pwd, inputs, outputs, extra_inputs, chain, exit, dsid } = parsed.data;
  if ([[pwd ?? ''], inputs, outputs, extra_inputs].flat().some((path) => path.length > LONGEST_PATTERN))
    throw brokenRecord(`it names a path of more than ${LONGEST_PATTERN} characters`);
  return {
    // Early DataLad stored a list of words; a single one is a whole shell line.
    cmd: (cmd.length === 1 ? cmd : cmd.map(quote)).join(' '),
    pwd: pwd || '.',
    inputs,
    outputs,
    extraInputs: extra_inputs,
    chain,
    exit: exit ?? null,
    dsid: dsid ?? null,
    fields: fields as RecordFields,
  };
}

/** The author's message and the text between the markers; `null` for a commit that is no run. The last markers count. */
export function splitRunMessage(text: string): { message: string; body: string } | null {
  if (!text.startsWith(RUN_TAG)) return null;
  const end = text.lastIndexOf(RECORD_ENDS);
  const begin = end < RECORD_BEGINS.length ? -1 : text.lastIndexOf(RECORD_BEGINS, end - RECORD_BEGINS.length);
  if (begin < 0) return null;
  return {
    message: text.slice(RUN_TAG.length, begin).trimEnd(),
    body: text.slice(begin + RECORD_BEGINS.length, end),
  };
}

/** The JSON as DataLad writes it: indented in a commit, compact in a sidecar. */
export function recordJson(fields: RecordFields, indent = 1): string {
  const sorted = (_key: string, value: unknown): unknown =>
    value && typeof value === 'object' && !Array.isArray(value)
      ? Object.fromEntries(Object.entries(value).sort(([a], [b]) => (a < b ? -1 : 1)))
      : value;
  return JSON.stringify(fields, sorted, indent);
}

/** The commit message of a run. `record` is its fields, or the id of its sidecar. */
export function formatRunMessage(message: string, record: RecordFields | string): string {
  const body = typeof record === 'string' ? JSON.stringify(record) : recordJson(record);
  return `${RUN_TAG}${message}\n\n${RECORD_BEGINS}${body}${RECORD_ENDS}\n`;
}

/** The message of a run that was given none. */
export function defaultMessage(expandedCommand: string): string {
  const characters = [...expandedCommand];
  return characters.slice(0, 40).join('') + (characters.length > 40 ? '...' : '');
}

/** The folder that the command runs in, as a path of the dataset. It refuses one that lies outside. */
export function folderOf({ pwd }: Pick<RunRecord, 'pwd'>): string {
  return cleanPath(pwd);
}
