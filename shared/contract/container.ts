import * as z from 'zod';
import { dataladCommand } from '../shell';
import { dataset, path, recursive, report, unreadableSubdatasets } from './common';
import { job, query } from './method';

const container = z.object({
  name: z.string(),
  image: path,
  within: path.describe("The subdataset that defines it; '' for the dataset itself"),
  callFormat: z.string().nullable(),
  updateUrl: z.string().nullable(),
  content: z.enum(['here', 'absent', 'missing']),
  size: z.number().nullable(),
  cannotRun: z.string().nullable().describe('Why this machine cannot run it'),
});
export type ContainerInfo = z.infer<typeof container>;

const name = z.string().min(1);
const url = z
  .string()
  .min(1)
  .describe(
    'A file, an http(s), shub, docker or dhub address, or the name of an image that Podman or Docker has',
  );
const callFormat = z.string().optional().describe('How to run `{cmd}` in `{img}`');

export const containerMethods = {
  'container.list': query(
    'The containers of a dataset, and with `recursive` of its installed subdatasets.',
    { dataset, recursive },
    z.object({ containers: z.array(container), unreadable: unreadableSubdatasets }),
  ),
  'container.runtimes': query(
    'The container runtimes, and where each is installed.',
    {},
    z.object({
      runtimes: z.array(z.object({ name: z.string(), label: z.string(), path: z.string().nullable() })),
    }),
  ),
  'container.engineImages': query(
    'The images that Podman or Docker has on this machine.',
    {},
    z.object({ images: z.array(z.string()) }),
  ),
  'container.add': job(
    'Saves an image in the dataset, under a name.',
    { dataset, name, url, callFormat },
    report,
    (p) => ({
      title: `Add container ${p.name}`,
      command: dataladCommand(
        p.dataset,
        ['containers-add', `--url=${p.url}`, !!p.callFormat && `--call-fmt=${p.callFormat}`],
        [p.name],
      ),
    }),
  ),
  'container.update': job(
    'Replaces the image or the call format. With neither, fetches the image again from where it came.',
    { dataset, name, url: url.optional(), callFormat },
    report,
    (p) => ({
      title: `Update container ${p.name}`,
      command: dataladCommand(
        p.dataset,
        [
          'containers-add',
          '--update',
          !!p.url && `--url=${p.url}`,
          !!p.callFormat && `--call-fmt=${p.callFormat}`,
        ],
        [p.name],
      ),
    }),
  ),
  'container.remove': job(
    'Forgets a container. Its image stays in the history.',
    { dataset, name, removeImage: z.boolean().optional().describe('Also remove the image from the files') },
    report,
    (p) => ({
      title: `Remove container ${p.name}`,
      command: dataladCommand(p.dataset, ['containers-remove', p.removeImage && '--remove-image'], [p.name]),
    }),
  ),
};
