import type { Parsed, Result } from '@shared/contract';
import type { PreviewedFile } from '../../formats/bytes';
import { tooLarge, unsupported } from '../../formats/refusals';
import { withMat } from '../../formats/variables/mat';
import { answer, type Question } from '../../formats/variables/request';
import { withFile } from '../../operations/preview/with-file';
import { task, withTask } from '../../runtime/task';
import { askProgram } from './hdf5-program';

const TIME_LIMITS = { here: [60_000, 'a minute'], far: [300_000, 'five minutes'] } as const;

/** Version 4 has no mark. A variable starts with five small numbers, in either byte order, and then its name. */
function isVersion4(head: Buffer): boolean {
  return [Buffer.prototype.readUInt32LE, Buffer.prototype.readUInt32BE].some((read) => {
    const [type = 0, complex = 0, name = 0] =
      head.length < 22 ? [] : [0, 12, 16].map((at) => read.call(head, at));
    return type < 5000 && complex <= 1 && name > 1 && head[19 + name] === 0;
  });
}

async function ask(file: PreviewedFile, question: Question): Promise<object> {
  const { far, size } = file;
  const head = await file.read(0, 128);
  const version = head.toString('hex', 124);
  if (version === '0001494d' || version === '01004d49')
    return withMat(file, version === '0001494d', (root) => answer(root, question, far && (() => far.used())));
  const isMatlab = version === '0002494d';
  if (!isMatlab && /\.mat$/i.test(file.name) && head.toString('latin1', 1, 4) !== 'HDF') {
    throw unsupported(
      isVersion4(head) ? 'MAT-files of version 4' : `${file.name}: it does not start as a MAT-file does`,
    );
  }
  return askProgram(file, { size, isFar: !!far, isMatlab, question });
}

async function askInTime(file: PreviewedFile, question: Question): Promise<object> {
  const [ms, inWords] = TIME_LIMITS[file.far ? 'far' : 'here'];
  const outer = task().signal;
  const limit = new AbortController();
  const stop = (): void => limit.abort();
  const timer = setTimeout(stop, ms);
  outer.addEventListener('abort', stop);
  if (outer.aborted) stop();
  try {
    return await withTask({ signal: limit.signal }, () => ask(file, question));
  } catch (error) {
    throw limit.signal.aborted && !outer.aborted
      ? tooLarge(`Reading this takes more than ${inWords}`)
      : error;
  } finally {
    clearTimeout(timer);
    outer.removeEventListener('abort', stop);
  }
}

export function listVariables(list: Parsed<'preview.variables'>): Promise<Result<'preview.variables'>> {
  return withFile(list, (file) => askInTime(file, { list })) as Promise<Result<'preview.variables'>>;
}

export function readValues(values: Parsed<'preview.values'>): Promise<Result<'preview.values'>> {
  return withFile(values, (file) => askInTime(file, { values })) as Promise<Result<'preview.values'>>;
}
