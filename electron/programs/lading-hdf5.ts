import { readSync, writeSync } from 'node:fs';
import { hasCode, LadingError, toProblem } from '@shared/errors';
import { LRUCache } from 'lru-cache';
import { RANGE_BLOCK } from '../engine/formats/ranges';
import { Damage } from '../engine/formats/refusals';
import { openHdf5 } from '../engine/formats/variables/hdf5';
import { answer, MARK, type Message, type Reply, type Request } from '../engine/formats/variables/request';

// Answers one question about an HDF5 file. The library cannot wait, so each exchange with the engine blocks.

/** Moves all of `length` bytes through a pipe that may not block. It ends the program once the engine has hung up. */
function moveAll(length: number, move: (done: number) => number): void {
  for (let done = 0; done < length; ) {
    try {
      done += move(done) || process.exit(1);
    } catch (error) {
      if (!hasCode(error, 'EAGAIN')) process.exit(1);
      Atomics.wait(new Int32Array(new SharedArrayBuffer(4)), 0, 0, 1);
    }
  }
}

function tell(message: Message): void {
  const line = Buffer.from(`\n${MARK}${JSON.stringify(message)}\n`);
  moveAll(line.length, (done) => writeSync(1, line, done));
}

function fill<T extends Uint8Array>(target: T): T {
  moveAll(target.length, (done) => readSync(0, target, done, target.length - done, null));
  return target;
}

const nextLength = (): number => fill(Buffer.alloc(4)).readUInt32LE();

/** The library reads its tree in many small pieces, and a large read is most often a chunk that it needs once. */
const blocks = new LRUCache<number, Uint8Array>({ max: 1000 });
let used = 0;

function ask(position: number, target: Uint8Array): Uint8Array {
  tell({ read: [position, target.length] });
  used += target.length;
  return fill(target.subarray(0, nextLength()));
}

function readAt(position: number, target: Uint8Array): number {
  if (target.length > RANGE_BLOCK) return ask(position, target).length;
  let done = 0;
  while (done < target.length) {
    const index = Math.floor((position + done) / RANGE_BLOCK);
    const block = blocks.get(index) ?? ask(index * RANGE_BLOCK, new Uint8Array(RANGE_BLOCK));
    blocks.set(index, block);
    const from = (position + done) % RANGE_BLOCK;
    const part = block.subarray(from, from + target.length - done);
    if (part.length === 0) break;
    target.set(part, done);
    done += part.length;
  }
  return done;
}

async function reply(): Promise<Reply> {
  const { size, isFar, isMatlab, question }: Request = JSON.parse(
    fill(Buffer.alloc(nextLength())).toString(),
  );
  try {
    const root = await openHdf5({ size, readAt }, isMatlab);
    return { answer: await answer(root, question, isFar ? () => used : undefined) };
  } catch (error) {
    if (error instanceof LadingError) return { problem: toProblem(error) };
    console.error(error);
    return { damage: error instanceof Damage ? error.message : 'the HDF5 library cannot read this part' };
  }
}

reply().then(tell);
