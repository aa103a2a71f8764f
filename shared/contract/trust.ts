import * as z from 'zod';
import { dataset } from './common';
import { query } from './method';

export const trustMethods = {
  'dataset.trust': query(
    "The hooks and settings in a dataset's `.git` folder that a change would run, and whether the user agreed to them.",
    { dataset },
    z.object({ risks: z.array(z.string()), trusted: z.boolean() }),
  ),
};
