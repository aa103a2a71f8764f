// A step is plain data, so that it can be replayed, sent to another process and printed as a line of a script.
// Paths are relative to the world's folder, and hold one character for each byte, since a name need not be UTF-8.

export interface Call {
  method: string;
  /** `$R` in a text stands for the world's folder, and `$DISCARDED` for the id of the newest discarded change. */
  params: Record<string, unknown>;
  locale?: 'C';
}

interface Shell {
  shell: string;
  /** Lading cannot know of it before it next asks the siblings. */
  unseen?: boolean;
}

interface DataLad {
  datalad: string[];
  cwd: string;
}

export type Action = Call | Shell | DataLad;
export type Step = Action & { kind: string };

export interface Outcome {
  ok: boolean;
  result?: unknown;
  /** The error or the failures. A program's output counts as a message. */
  problems: { code: string; message: string; detail?: string }[];
}

export const toBytes = (text: string): string => Buffer.from(text).toString('latin1');
export const toText = (path: string): string => Buffer.from(path, 'latin1').toString();
export const isUtf8 = (path: string): boolean => toBytes(toText(path)) === path;

export const isWithin = (path: string, folder: string): boolean =>
  folder === '' || path === folder || path.startsWith(`${folder}/`);

export function quote(word: string): string {
  if (/^[\w./=:@+-]+$/.test(word)) return word;
  if (/^[ -&(-~]*$/.test(word)) return `'${word}'`;
  const escaped = (byte: string) => `\\x${byte.charCodeAt(0).toString(16).padStart(2, '0')}`;
  return `$'${word.replace(/[^ -&(-[\]-~]/g, escaped)}'`;
}

/** A line of bash, in which each value is one word. */
export const sh = (parts: TemplateStringsArray, ...values: (string | number)[]): string =>
  parts.reduce((line, part, at) => line + quote(String(values[at - 1])) + part);

export const call = (method: string, params: Call['params']): Call => ({ method, params });
