import { open, truncate } from 'node:fs/promises';
import type { IncomingMessage } from 'node:http';
import { LadingError } from '@shared/errors';
import { entryAt } from '../../../system/files';
import { bodyOf, discard, type RequestHeaders } from '../../../system/http';
import { refusalOf } from '../../../system/http-status';
import { native } from '../../../system/raw-bytes';
import type { OnProgress } from '../place';

/** From a server that sends only whole files, a part is still read if it starts this early. */
const MOST_SKIPPED = 1 << 20;

/** One URL, however it is reached. `name` is safe to show. */
export interface Source {
  name: string;
  open(headers: RequestHeaders): Promise<IncomingMessage>;
}

/** The size of the whole content, if the server says. */
function wholeSize({ statusCode, headers }: IncomingMessage): number | null {
  const size =
    statusCode === 200 ? headers['content-length'] : /\/(\d+)$/.exec(headers['content-range'] ?? '')?.[1];
  return size === undefined ? null : Number(size);
}

const startsAt = ({ statusCode, headers }: IncomingMessage, start: number): boolean =>
  statusCode === 206 && !!headers['content-range']?.startsWith(`bytes ${start}-`);

function otherSize({ name }: Source): LadingError {
  return new LadingError(
    'damaged-content',
    'The file on the server no longer has the size that was recorded.',
    {
      detail: name,
    },
  );
}

function requireSize(source: Source, response: IncomingMessage, size: number | null): void {
  if (size === null || (wholeSize(response) ?? size) === size) return;
  discard(response);
  throw otherSize(source);
}

/** A page that stands in for a file, such as one for signing in, often tells no length, but is short enough to count. */
async function countedSize(response: IncomingMessage, name: string): Promise<number | null> {
  let bytes = 0;
  for await (const chunk of bodyOf(response, name)) {
    bytes += chunk.length;
    if (bytes > MOST_SKIPPED) return null;
  }
  return bytes;
}

/** Asks for one byte rather than with HEAD, which signed redirects refuse and to which S3 gives no reason. */
export async function sizeAt(source: Source): Promise<number | null> {
  const response = await source.open({ range: 'bytes=0-0' });
  if (![200, 206, 416].includes(response.statusCode ?? 0)) throw refusalOf(response, source.name);
  if (response.statusCode === 200 && wholeSize(response) === null && !response.headers['content-encoding'])
    return countedSize(response, source.name);
  discard(response);
  return response.statusCode === 416 ? 0 : wholeSize(response);
}

/** Streams a URL into `file`, going on from what it holds. */
export async function download(
  source: Source,
  file: string,
  size: number | null,
  progress: OnProgress,
): Promise<void> {
  // Without a size, nothing tells whether an earlier part still belongs to this content.
  const held = size === null ? 0 : (entryAt(file)?.size ?? 0);
  const resumes = held > 0 && held < (size ?? 0);
  let response = await source.open(resumes ? { range: `bytes=${held}-` } : {});
  const goesOn = resumes && startsAt(response, held);
  if (resumes && !goesOn && [206, 416].includes(response.statusCode ?? 0)) {
    discard(response);
    response = await source.open({});
  }
  if (!goesOn && response.statusCode !== 200) throw refusalOf(response, source.name);
  requireSize(source, response, size);
  let bytes = goesOn ? held : 0;
  const output = await open(native(file), goesOn ? 'a' : 'w').catch((error) => {
    discard(response);
    throw error;
  });
  try {
    for await (const chunk of bodyOf(response, source.name)) {
      bytes += chunk.length;
      if (size !== null && bytes > size) break;
      await output.appendFile(chunk);
      progress(bytes);
    }
  } finally {
    await output.close();
  }
  if (size === null || bytes === size) return;
  await truncate(native(file));
  throw otherSize(source);
}

/** The bytes from `start`, fewer only at the content's end. `size` is that of the whole content, if it is known. */
export async function readRange(
  source: Source,
  size: number | null,
  start: number,
  length: number,
): Promise<Buffer> {
  const end = Math.min(start + length, size ?? Number.POSITIVE_INFINITY);
  if (end <= start) return Buffer.alloc(0);
  const response = await source.open({ range: `bytes=${start}-${end - 1}` });
  const { statusCode: status } = response;
  if (status !== 200 && status !== 206 && status !== 416) throw refusalOf(response, source.name);
  requireSize(source, response, size);
  if (status === 416) {
    discard(response);
    if (size !== null) throw otherSize(source);
    return Buffer.alloc(0);
  }
  if (status === 200 ? start > MOST_SKIPPED : !startsAt(response, start)) {
    discard(response);
    throw new LadingError('no-ranges', 'The server sends only whole files.', { detail: source.name });
  }
  const first = status === 200 ? 0 : start;
  const pieces: Buffer[] = [];
  let reached = first;
  for await (const chunk of bodyOf(response, source.name)) {
    pieces.push(chunk);
    reached += chunk.length;
    if (reached > end) break;
  }
  const bytes = Buffer.concat(pieces).subarray(start - first, end - first);
  const whole = size ?? wholeSize(response);
  if (reached >= Math.min(end, whole ?? 0)) return bytes;
  // A server may send less than it was asked for.
  if (status === 200 || bytes.length === 0) throw otherSize(source);
  return Buffer.concat([bytes, await readRange(source, whole, reached, end - reached)]);
}
