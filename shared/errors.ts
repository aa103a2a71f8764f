import type { ErrorCode } from './error-codes';

declare const checked: unique symbol;

/** A call that mends a problem, shown as a button beside it. Only `fixBy` makes one, which checks it against the contract. */
export interface Fix {
  [checked]: true;
  label: string;
  method: string;
  params: Record<string, unknown>;
}

export type Reason = 'bare-repository';

/** An error as it crosses a transport. */
export interface Problem {
  code: ErrorCode;
  /** Tells apart the causes that share a code. */
  reason?: Reason;
  /** What happened and why, in a user's words. */
  message: string;
  /** The tool's own text: one click away, never the headline. */
  detail?: string;
  fix?: Fix;
  /** Where several places were tried, why each of them failed. Lines of `message` after its first only repeat them. */
  sources?: SourceProblem[];
}

export interface SourceProblem extends Omit<Problem, 'sources'> {
  /** A sibling's name, or an address. */
  source: string;
}

export class LadingError extends Error {
  readonly code: ErrorCode;
  readonly reason?: Reason;
  readonly detail?: string;
  readonly fix?: Fix;
  readonly sources?: SourceProblem[];

  constructor(code: ErrorCode, message: string, more: Omit<Problem, 'code' | 'message'> = {}) {
    super(message);
    this.code = code;
    this.reason = more.reason;
    this.detail = more.detail;
    this.fix = more.fix;
    this.sources = more.sources;
  }

  static from(problem: Problem): LadingError {
    return new LadingError(problem.code, problem.message, problem);
  }
}

/** Node's codes, such as ENOENT. */
type SystemErrorCode = `E${Uppercase<string>}`;

const SYSTEM_ERRORS: Record<string, [code: ErrorCode, message: string]> = {
  ENOSPC: ['disk-full', 'The disk is full'],
  EDQUOT: ['disk-full', 'Your disk quota is used up'],
  EACCES: ['permission-denied', 'You do not have permission for this'],
  EPERM: ['permission-denied', 'You do not have permission for this'],
  EBUSY: ['locked', 'Another program is using a file or folder'],
  EROFS: ['permission-denied', 'This disk is read-only'],
  ENOENT: ['not-found', 'A file or folder is missing'],
  ENOTDIR: ['not-found', 'A file is where a folder is needed'],
  ENAMETOOLONG: ['bad-path', 'A path is too long'],
};

/** Hides the password of any URL in the text. */
export function redact(text: string): string {
  return text.replace(/(\/\/[^\s/:@]*):[^\s/]*@/g, '$1:***@');
}

/** For a step that cannot use a name with bytes that are not UTF-8. */
export function notUtf8(path: string): LadingError {
  return new LadingError(
    'bad-encoding',
    `The name of ${path.replace(/\p{Cs}/gu, '\ufffd')} is not valid UTF-8, and this step cannot use it. Rename it, and try again.`,
  );
}

export function toProblem(error: unknown): Problem {
  if (error instanceof LadingError) {
    const { code, reason, message, detail, fix, sources } = error;
    return {
      code,
      ...(reason && { reason }),
      message: redact(message),
      ...(detail && { detail: redact(detail) }),
      ...(fix && { fix }),
      ...(sources && { sources }),
    };
  }
  if (!(error instanceof Error)) return { code: 'internal', message: redact(String(error)) };
  if (error.name === 'AbortError') return { code: 'cancelled', message: 'Cancelled.' };
  const { code = '', path } = error as { code?: string; path?: string };
  if (code === 'ENOENT' && path && /[\p{Cs}\ufffd]/u.test(path)) return toProblem(notUtf8(path));
  const known = SYSTEM_ERRORS[code];
  if (known)
    return { code: known[0], message: `${known[1]}${path ? `: ${path}` : '.'}`, detail: error.message };
  return { code: 'internal', message: redact(error.message), detail: redact(error.stack ?? '') };
}

export function atSource(source: string, error: unknown): SourceProblem {
  const { sources: _, ...problem } = toProblem(error);
  return { source: redact(source), ...problem };
}

export function hasCode(error: unknown, ...codes: (ErrorCode | SystemErrorCode)[]): boolean {
  return error instanceof Error && codes.some((code) => code === (error as { code?: unknown }).code);
}

/** The end of a message about these sources. Several get a line each, in place of which the window shows its list. */
export function reasonsOf(sources: SourceProblem[]): string {
  return sources
    .map(({ source, message }) => (sources.length > 1 ? `\n${source}: ${message}` : ` ${message}`))
    .join('');
}
