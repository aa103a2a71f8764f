import * as z from 'zod';
import { dataset, report } from './common';
import { job } from './method';

export const networkMethods = {
  'network.allowAddress': job(
    "Lets your datasets fetch from one address on this computer or in a private network, by adding it to git-annex's setting.",
    {
      address: z.union([z.ipv4(), z.ipv6()]).describe('An IP address'),
      dataset: dataset
        .optional()
        .describe('Where it or a subdataset has a setting of its own, the address is added there too'),
    },
    report,
    (p) => ({ title: `Allow ${p.address}` }),
  ),
};
