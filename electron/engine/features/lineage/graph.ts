import { extname } from 'node:path/posix';
import type { Parsed, Result } from '@shared/contract';
import type { Graph, GraphEdge, GraphNode, GraphView } from '@shared/contract/lineage';
import { cleanPath } from '@shared/paths';
import { commandOf, type Model } from '../../model/lineage/model';
import { groupSteps } from '../../model/lineage/similar-steps';
import { loadVerdicts, type Verdicts } from '../../model/lineage/stale';
import { isAt, liveSteps, selectSteps } from '../../model/lineage/trace';
import type { Step, Version } from '../../model/lineage/versions';
import { addTo } from '../../runtime/groups';
import { fileNode, idOf, runNode } from './nodes';

/** Fewer like members than this are shown one by one. */
const FOLD_FROM = 4;
/** Unfolding a group takes this many members out of it. */
const UNFOLD_BY = 8;
/** More than this could not be read, nor laid out quickly. */
const MOST_RUN_NODES = 80;

interface Part<T> {
  node: GraphNode;
  members: T[];
}

interface Use {
  makers: Set<string>;
  readers: Set<string>;
  image?: string;
}

/** Splits a group into its single members and, if enough are left, the rest under an id. */
function fold<T>(key: string, members: T[], unfolded: string[] = [], always = false): [string | null, T[]][] {
  let taken = 0;
  while (unfolded.includes(idOf(`${taken} ${key}`))) taken += UNFOLD_BY;
  const rest = members.slice(taken);
  const folded = rest.length >= (always ? 1 : FOLD_FROM);
  const singles = (folded ? members.slice(0, taken) : members).map((member): [null, T[]] => [null, [member]]);
  return folded ? [...singles, [idOf(`${taken} ${key}`), rest]] : singles;
}

function runParts(steps: Set<Step>, verdicts: Verdicts, view: GraphView): Part<Step>[] {
  return [...groupSteps(steps)]
    .flatMap(([key, group]) => {
      const kind: GraphNode['kind'] = key.startsWith('batch') ? 'batch' : 'runs';
      const parts = fold(key, group, view.unfolded, kind === 'batch' && group.length > 1);
      return parts.map(([id, members]) => ({ id, kind, members }));
    })
    .slice(-MOST_RUN_NODES)
    .map(({ id, kind, members }) => ({
      node: runNode(id ?? members[0]?.run.commit ?? '', id ? kind : 'run', members, verdicts),
      members,
    }));
}

/** Which run nodes make and read each version that is worth showing. */
function usesOf(runs: Part<Step>[], view: GraphView): Map<Version, Use> {
  const uses = new Map<Version, Use>();
  const entryFor = (version: Version): Use => {
    const use = uses.get(version) ?? { makers: new Set(), readers: new Set() };
    uses.set(version, use);
    return use;
  };
  for (const { node, members } of runs) {
    for (const [seen, input] of new Map(
      members.flatMap(({ inputs }) => inputs.map((one) => [one.seen, one])),
    )) {
      for (const version of seen) {
        entryFor(version).readers.add(node.id);
        if (input.image) entryFor(version).image = input.pattern;
      }
    }
  }
  const target = view.path !== undefined && view.direction !== 'down' ? cleanPath(view.path) : '';
  for (const { node, members } of runs) {
    for (const version of members.flatMap(({ outputs }) => outputs)) {
      const isResult = (version.current || view.superseded) && isAt(version, target);
      if (isResult || uses.has(version)) entryFor(version).makers.add(node.id);
    }
  }
  for (const [version, { makers, readers }] of uses) {
    // Passed from one member of a group to the next.
    for (const id of makers)
      if (readers.delete(id) && readers.size === 0 && !version.current) uses.delete(version);
  }
  return uses;
}

function fileParts(uses: Map<Version, Use>, verdicts: Verdicts, view: GraphView): Part<Version>[] {
  const groups = new Map<string, Version[]>();
  const sorted = [...uses].sort(([a], [b]) => (a.path < b.path ? -1 : 1));
  for (const [version, { makers, readers, image }] of sorted) {
    const sort = version.closed
      ? 'closed'
      : image
        ? `image ${image}`
        : makers.size > 0
          ? 'made'
          : `source ${extname(version.path)}`;
    const alone = version.path === view.path;
    addTo(groups, `${sort} ${version.current} ${alone} ${[...makers]} ${[...readers]}`, version);
  }
  return [...groups].flatMap(([key, group]) => {
    const whole = /^(closed|image)/.test(key);
    const parts: [string | null, Version[]][] = whole
      ? [[idOf(key), group]]
      : fold(key, group, view.unfolded);
    return parts.map(([id, members]) => {
      const first = members[0] as Version;
      const name = id ?? idOf(`${first.content} ${first.path}`);
      return { node: fileNode(name, members, verdicts, uses.get(first)?.image), members };
    });
  });
}

function buildGraph(
  model: Model & Verdicts,
  view: GraphView,
): { graph: Graph; runs: Part<Step>[]; files: Part<Version>[] } {
  const steps = selectSteps(model, view);
  const runs = runParts(steps, model, view);
  const uses = usesOf(runs, view);
  const files = fileParts(uses, model, view);
  const staleRuns = new Set(runs.filter(({ node }) => node.state === 'stale').map(({ node }) => node.id));
  const edges = files.flatMap(({ node: { id, state }, members: [first] }): GraphEdge[] => {
    const { makers = [], readers = [] } = (first && uses.get(first)) ?? {};
    const isCause = state === 'stale' || state === 'earlier';
    return [
      ...[...makers].map((from) => ({ from, to: id, stale: state === 'stale' })),
      ...[...readers].map((to) => ({ from: id, to, stale: isCause && staleRuns.has(to) })),
    ];
  });
  const shown = runs.reduce((sum, { members }) => sum + members.length, 0);
  const nodes = [...runs, ...files].map(({ node }) => node);
  const superseded = model.steps.length - liveSteps(model).size;
  return { graph: { nodes, edges, runs: shown, omitted: steps.size - shown, superseded }, runs, files };
}

export async function lineageGraph(view: Parsed<'lineage.graph'>): Promise<Result<'lineage.graph'>> {
  const model = await loadVerdicts(view.dataset);
  return { ...buildGraph(model, view).graph, ...(model.unreadable && { unreadable: model.unreadable }) };
}

const FILES_OFFERED = 6;

export async function findInGraph({
  text,
  ...view
}: Parsed<'lineage.find'>): Promise<Result<'lineage.find'>> {
  const model = await loadVerdicts(view.dataset);
  const { runs, files } = buildGraph(model, view);
  const words = text.toLowerCase().split(/\s+/).filter(Boolean);
  const fits = (about: string): boolean => words.every((word) => about.toLowerCase().includes(word));
  const found = [
    ...runs.filter(({ members }) =>
      members.some((step) => fits(`${step.run.message} ${commandOf(step)} ${step.run.commit}`)),
    ),
    ...files.filter(({ members }) => members.some(({ path }) => fits(path))),
  ];
  const offered = [...model.versions].filter(
    ([path, all]) => fits(path) && all.some(({ current }) => current),
  );
  return {
    nodes: found.map(({ node }) => node.id),
    files: offered.slice(0, FILES_OFFERED).map(([path, all]) => ({
      path,
      made: all.some(({ current, makers }) => current && makers.length > 0),
    })),
  };
}
