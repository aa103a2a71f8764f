import { join } from 'node:path';
import type { Parsed, Result } from '@shared/contract';
import { LadingError } from '@shared/errors';
import type { PreviewedFile } from '../../formats/bytes';
import { Damage, tooLarge, unsupported } from '../../formats/refusals';
import { withMat } from '../../formats/variables/mat';
import { answer, type Question, type Reply, type Request } from '../../formats/variables/request';
import { withFile } from '../../model/with-file';
import { task, withTask } from '../../runtime/task';
import { distFolder } from '../../system/folders';
import { run } from '../../system/spawn';

const TIME_LIMIT = 60_000;
/** 256 MB for JavaScript, and 512 MB for the library. */
const MEMORY_LIMITS = ['--max-old-space-size=256', '--wasm-max-mem-pages=8192'];

/** The HDF5 library blocks, and a damaged file can make it loop or crash. So it runs in a process of its own. */
async function askProgram(request: Request): Promise<unknown> {
  const program = join(distFolder(), 'programs', 'lading-hdf5.cjs');
  const { text, code } = await run(process.execPath, [...MEMORY_LIMITS, program], {
    env: { ELECTRON_RUN_AS_NODE: '1' },
    input: JSON.stringify(request),
    okCodes: 'any',
    logged: false,
  });
  if (code !== 0) throw new Damage('reading it failed, or took more memory than a preview may');
  const reply: Reply = JSON.parse(text.slice(text.lastIndexOf('\n') + 1));
  if ('damage' in reply) throw new Damage(reply.damage);
  if ('problem' in reply) throw LadingError.from(reply.problem);
  return reply.answer;
}

async function ask(file: PreviewedFile, question: Question): Promise<unknown> {
  const head = await file.read(0, 128);
  const version = head.toString('hex', 124);
  if (version === '0001494d' || version === '01004d49')
    return withMat(file, version === '0001494d', (root) => answer(root, question));
  const isMatlab = version === '0002494d';
  if (!isMatlab && /\.mat$/i.test(file.name) && head.toString('latin1', 1, 4) !== 'HDF') {
    throw unsupported(`${file.name}: it is damaged, or older than MATLAB 5`);
  }
  return askProgram({ location: file.location, isMatlab, question });
}

async function askInTime(params: { dataset: string; path: string }, question: Question): Promise<unknown> {
  const outer = task().signal;
  const limit = new AbortController();
  const stop = (): void => limit.abort();
  const timer = setTimeout(stop, TIME_LIMIT);
  outer.addEventListener('abort', stop);
  if (outer.aborted) stop();
  try {
    return await withTask({ signal: limit.signal }, () => withFile(params, (file) => ask(file, question)));
  } catch (error) {
    throw limit.signal.aborted && !outer.aborted ? tooLarge('Reading this takes more than a minute') : error;
  } finally {
    clearTimeout(timer);
    outer.removeEventListener('abort', stop);
  }
}

export function listVariables(list: Parsed<'preview.variables'>): Promise<Result<'preview.variables'>> {
  return askInTime(list, { list }) as Promise<Result<'preview.variables'>>;
}

export function readValues(values: Parsed<'preview.values'>): Promise<Result<'preview.values'>> {
  return askInTime(values, { values }) as Promise<Result<'preview.values'>>;
}
