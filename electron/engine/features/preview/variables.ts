import type { Parsed, Result } from '@shared/contract';
import type { PreviewedFile } from '../../formats/bytes';
import { tooLarge, unsupported } from '../../formats/refusals';
import { withMat } from '../../formats/variables/mat';
import { answer, type Question } from '../../formats/variables/request';
import { withFile } from '../../operations/preview/with-file';
import { task, withTask } from '../../runtime/task';
import { askProgram } from './hdf5-program';

const TIME_LIMITS = { here: [60_000, 'a minute'], far: [300_000, 'five minutes'] } as const;

async function ask(file: PreviewedFile, question: Question): Promise<object> {
  const { far, size } = file;
  const head = await file.read(0, 128);
  const version = head.toString('hex', 124);
  if (version === '0001494d' || version === '01004d49')
    return withMat(file, version === '0001494d', (root) => answer(root, question, far && (() => far.used())));
  const isMatlab = version === '0002494d';
  if (!isMatlab && /\.mat$/i.test(file.name) && head.toString('latin1', 1, 4) !== 'HDF') {
    throw unsupported(`${file.name}: it is damaged, or older than MATLAB 5`);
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
