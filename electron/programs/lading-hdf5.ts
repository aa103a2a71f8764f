import { json } from 'node:stream/consumers';
import { LadingError, toProblem } from '@shared/errors';
import { Damage } from '../engine/formats/refusals';
import { openHdf5 } from '../engine/formats/variables/hdf5';
import { answer, type Reply, type Request } from '../engine/formats/variables/request';

/** Answers one question about an HDF5 file. The reply is the last line, since the library may print too. */
async function reply(): Promise<Reply> {
  const { location, isMatlab, question } = (await json(process.stdin)) as Request;
  try {
    return { answer: await answer(await openHdf5(location, isMatlab), question) };
  } catch (error) {
    if (error instanceof LadingError) return { problem: toProblem(error) };
    console.error(error);
    return { damage: error instanceof Damage ? error.message : 'the HDF5 library cannot read this part' };
  }
}

reply().then((result) => process.stdout.write(`\n${JSON.stringify(result)}`));
