import { git, STORES_OBJECTS } from './git';
import type { Repository } from './repository';

/** git sets zlib up anew for each object, and glibc would hand that memory back to the system every time. */
const KEEP_MEMORY = { MALLOC_TRIM_THRESHOLD_: String(1 << 26) };

/** Stores the objects of a stream, and returns what it asked to be told. Only a stream that moves a ref can start a hook. */
export async function fastImport(
  repository: Repository,
  input: string | Buffer,
  { movesRefs = false } = {},
): Promise<string> {
  const args = ['fast-import', '--quiet', ...(movesRefs ? ['--force'] : [])];
  return (await git(repository, args, { ...(!movesRefs && STORES_OBJECTS), input, env: KEEP_MEMORY })).text;
}
