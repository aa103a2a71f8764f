import * as z from 'zod';
import { lastName } from '../paths';
import { dataset, path, paths, report, unreadableSubdatasets } from './common';
import { job, query } from './method';

export const runName = z.object({
  commit: z.string(),
  subdataset: z.string().describe("The dataset that holds the record; '' for the one that was named"),
  title: z.string(),
  cmd: z.string(),
  date: z.number(),
});
export type RunName = z.infer<typeof runName>;

const reason = z.object({
  path: z.string(),
  what: z.enum(['changed', 'added', 'removed', 'unsaved', 'image', 'subdataset', 'upstream']),
});
export type Reason = z.infer<typeof reason>;

const node = z.object({
  id: z.string(),
  kind: z.enum(['run', 'runs', 'batch', 'file', 'files', 'container', 'subdataset']),
  label: z.string(),
  note: z.string(),
  state: z
    .enum(['plain', 'stale', 'earlier', 'missing'])
    .describe('`earlier`: not the present version; `missing`: a subdataset that is not installed'),
  count: z.number(),
  /** The first members. */
  runs: z.array(runName),
  files: z.array(z.object({ path: z.string(), version: z.string(), stale: z.boolean() })),
  reasons: z.array(reason),
});
export type GraphNode = z.infer<typeof node>;

const edge = z.object({ from: z.string(), to: z.string(), stale: z.boolean() });
export type GraphEdge = z.infer<typeof edge>;

const graph = z.object({
  nodes: z.array(node),
  edges: z.array(edge),
  runs: z.number().describe('How many runs the nodes stand for'),
  omitted: z.number().describe('Older runs that did not fit'),
  superseded: z.number().describe('Runs behind no present file'),
  unreadable: unreadableSubdatasets,
});
export type Graph = z.infer<typeof graph>;

const view = {
  dataset,
  path: path.optional().describe('Only the runs around this file or folder'),
  direction: z
    .enum(['up', 'down'])
    .optional()
    .describe('`up`, the default: what made it; `down`: what uses it'),
  superseded: z.boolean().optional().describe('Include runs whose results were replaced since'),
  unfolded: z.array(z.string()).optional().describe('Ids of groups to show member by member'),
};
export type GraphView = z.infer<z.ZodObject<typeof view>>;

export const staleness = z.object({
  stale: z.array(z.string()),
  reasons: z.array(reason).describe('The first reason for each path of `stale`'),
  plan: z.array(runName.extend({ reasons: z.array(reason) })).describe('What to rerun, in order'),
  unreadable: unreadableSubdatasets,
});
export type Staleness = z.infer<typeof staleness>;

export const lineageMethods = {
  'lineage.file': query(
    'What made a file, and what uses it.',
    { dataset, path },
    z.object({
      madeBy: runName.nullable(),
      editedSince: z.boolean().describe('`madeBy` made an earlier version, and no run made this one'),
      reasons: z.array(reason),
      usedBy: z.array(runName),
      uses: z.number(),
    }),
  ),
  'lineage.graph': query('Files and runs, with like ones folded into groups.', view, graph),
  'lineage.find': query(
    'The nodes of a graph that match a text, and some of the files that do.',
    { ...view, text: z.string() },
    z.object({
      nodes: z.array(z.string()),
      files: z.array(z.object({ path: z.string(), made: z.boolean() })),
    }),
  ),
  'lineage.prov': query('The graph, unfolded, as W3C PROV-JSON.', view, z.record(z.string(), z.unknown())),
  'lineage.update': job(
    'Reruns the runs behind stale outputs, in dependency order.',
    {
      dataset,
      paths: paths.optional().describe('Only what these outputs need'),
      agreed: z.array(z.string()).optional().describe('Refuse if a commit outside this list would be rerun'),
    },
    report,
    (p) => ({
      title: `Bring ${lastName(p.paths?.length === 1 ? (p.paths[0] ?? '') : p.dataset)} up to date`,
    }),
  ),
};
