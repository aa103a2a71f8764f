import { join } from 'node:path';
import { createInterface } from 'node:readline';
import { LadingError } from '@shared/errors';
import type { Bytes } from '../../formats/bytes';
import { Damage } from '../../formats/refusals';
import { framed, MARK, type Message, type Reply, type Request } from '../../formats/variables/request';
import { distFolder } from '../../system/folders';
import { start } from '../../system/spawn';

/** 256 MB for JavaScript, and 512 MB for the library. */
const MEMORY_LIMITS = ['--max-old-space-size=256', '--wasm-max-mem-pages=8192'];

/**
 * The HDF5 library blocks, and a damaged file can make it loop or crash. So it runs in a process of its own, which
 * asks this one for the bytes that it needs.
 */
export async function askProgram(file: Bytes, request: Request): Promise<object> {
  const program = join(distFolder(), 'programs', 'lading-hdf5.cjs');
  const { child, exit } = start(process.execPath, [...MEMORY_LIMITS, program], {
    env: { ELECTRON_RUN_AS_NODE: '1' },
    logged: false,
  });
  const send = (bytes: Buffer): void => {
    for (const part of framed(bytes)) child.stdin.write(part);
  };
  const serve = async (): Promise<Reply | undefined> => {
    send(Buffer.from(JSON.stringify(request)));
    for await (const line of createInterface({ input: child.stdout })) {
      if (!line.startsWith(MARK)) continue;
      const message: Message = JSON.parse(line.slice(MARK.length));
      if (!('read' in message)) return message;
      send(await file.read(...message.read));
    }
  };
  child.stderr.resume();
  // With its input closed, the program ends at its next read.
  const served = serve().finally(() => {
    child.stdin.end();
    child.stdout.resume();
  });
  const [reply] = await Promise.all([served, exit]);
  if (!reply) throw new Damage('reading it failed, or took more memory than a preview may');
  if ('damage' in reply) throw new Damage(reply.damage);
  if ('problem' in reply) throw LadingError.from(reply.problem);
  return reply.answer;
}
