import { open, truncate } from 'node:fs/promises';
import type { IncomingMessage } from 'node:http';
import { hasCode, LadingError } from '@shared/errors';
import { entryAt } from '../../../system/files';
import { discard, isConnectionLoss, type RequestHeaders } from '../../../system/http';

const RECONNECTS = 3;

/** One URL, however it is reached. `name` is safe to show. */
export interface Source {
  name: string;
  open(headers: RequestHeaders): Promise<IncomingMessage>;
}

function refusal({ name }: Source, response: IncomingMessage): LadingError {
  const { statusCode = 0 } = response;
  discard(response);
  if (statusCode === 404 || statusCode === 410) return new LadingError('gone', `${name} is no longer there.`);
  if (statusCode === 403) return new LadingError('access-denied', `The server denies you access to ${name}.`);
  return new LadingError('not-available', `The server answered ${name} with the error ${statusCode}.`);
}

/** The size of the whole content, if the server says. */
function wholeSize({ statusCode, headers }: IncomingMessage): number | null {
  const size =
    statusCode === 200 ? headers['content-length'] : /\/(\d+)$/.exec(headers['content-range'] ?? '')?.[1];
  return size === undefined ? null : Number(size);
}

/** Asks for one byte rather than with HEAD, which signed redirects refuse and to which S3 gives no reason. */
export async function sizeAt(source: Source): Promise<number | null> {
  const response = await source.open({ range: 'bytes=0-0' });
  if (![200, 206, 416].includes(response.statusCode ?? 0)) throw refusal(source, response);
  discard(response);
  return response.statusCode === 416 ? 0 : wholeSize(response);
}

async function downloadRest(
  source: Source,
  file: string,
  size: number | null,
  progress: (bytes: number) => void,
): Promise<void> {
  // Without a size, nothing tells whether an earlier part still belongs to this content.
  const held = size === null ? 0 : (entryAt(file)?.size ?? 0);
  const resumes = held > 0 && held < (size ?? 0);
  const response = await source.open(resumes ? { range: `bytes=${held}-` } : {});
  const goesOn =
    resumes && response.statusCode === 206 && response.headers['content-range']?.startsWith(`bytes ${held}-`);
  const changed = new LadingError(
    'damaged-content',
    `${source.name} no longer has the size that was recorded.`,
  );
  if (!goesOn && response.statusCode !== 200) throw refusal(source, response);
  if (size !== null && (wholeSize(response) ?? size) !== size) {
    discard(response);
    throw changed;
  }
  let bytes = goesOn ? held : 0;
  const output = await open(file, goesOn ? 'a' : 'w');
  try {
    for await (const chunk of response) {
      bytes += chunk.length;
      if (size !== null && bytes > size) break;
      await output.appendFile(chunk);
      progress(bytes);
    }
  } catch (error) {
    if (!isConnectionLoss(error) && !hasCode(error, 'ETIMEDOUT')) throw error;
    throw new LadingError('connection-lost', `The connection was lost while getting ${source.name}.`);
  } finally {
    await output.close();
  }
  if (size === null || bytes === size) return;
  await truncate(file);
  throw changed;
}

/** Streams a URL into `file`, going on from what it holds, and again after a dropped connection. */
export async function download(
  source: Source,
  file: string,
  size: number | null,
  progress: (bytes: number) => void,
): Promise<void> {
  for (let reconnects = 0; ; reconnects++) {
    try {
      return await downloadRest(source, file, size, progress);
    } catch (error) {
      if (reconnects === RECONNECTS || !hasCode(error, 'connection-lost')) throw error;
    }
  }
}
