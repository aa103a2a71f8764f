import type { GraphNode } from '@shared/contract/lineage';
import { plural } from '@shared/format';
import { baseName } from '@shared/paths';
import { commandOf, nameOf } from '../../model/lineage/model';
import { commonPath, commonText } from '../../model/lineage/similar-steps';
import { presentOutputs, type Verdicts } from '../../model/lineage/stale';
import type { Step, Version } from '../../model/lineage/versions';
import { digestOf } from '../../system/digest';

const MEMBERS_NAMED = 100;

export const idOf = (key: string): string => digestOf(key, 'sha1').slice(0, 12);

export function isStale({ current, makers }: Version, { reasons }: Verdicts): boolean {
  const maker = makers.at(-1);
  return current && !!maker && reasons.has(maker);
}

export function runNode(id: string, kind: GraphNode['kind'], steps: Step[], verdicts: Verdicts): GraphNode {
  const stale = steps.filter((step) => verdicts.reasons.has(step) && presentOutputs(step).length > 0);
  const titles = steps.map((step) => nameOf(step).title);
  const title = commonText(titles, '…').replace(/ \([^()]*…[^()]*\)$/, '');
  const command = commonText(steps.map(commandOf), '…');
  return {
    id,
    kind,
    label: /[\p{L}\p{N}]/u.test(title) ? title : plural(steps.length, 'like run'),
    note: command || 'The record cannot be read',
    state: stale.length > 0 ? 'stale' : 'plain',
    count: steps.length,
    runs: [...new Set([...stale, ...steps])].slice(0, MEMBERS_NAMED).map(nameOf),
    files: [],
    reasons: (stale[0] && verdicts.reasons.get(stale[0])) ?? [],
  };
}

export function fileNode(id: string, versions: Version[], verdicts: Verdicts, image?: string): GraphNode {
  const stale = versions.filter((version) => isStale(version, verdicts));
  const closed = [...new Set(versions.flatMap((version) => (version.closed ? [version.closed.path] : [])))];
  const { folder, name } = commonPath(closed.length > 0 ? closed : versions.map(({ path }) => path));
  const maker = stale[0]?.makers.at(-1);
  const node: GraphNode = {
    id,
    kind: versions.length > 1 ? 'files' : 'file',
    label: name,
    note: folder,
    state: stale.length > 0 ? 'stale' : versions.every(({ current }) => current) ? 'plain' : 'earlier',
    count: versions.length,
    runs: [],
    files: [...new Set([...stale, ...versions])].slice(0, MEMBERS_NAMED).map((version) => ({
      path: version.path,
      version: version.content,
      stale: isStale(version, verdicts),
    })),
    reasons: (maker && verdicts.reasons.get(maker)) ?? [],
  };
  if (closed.length > 0) {
    const installed = versions.every((version) => version.closed?.installed);
    const files = closed.map((path) => ({ path, version: '', stale: false }));
    return {
      ...node,
      kind: 'subdataset',
      state: installed ? 'earlier' : 'missing',
      count: closed.length,
      files,
    };
  }
  if (image === undefined) return node;
  const label = /(?:^|\/)environments\/([^/]+)\/image$/.exec(image)?.[1] ?? baseName(image);
  const files = [{ path: image, version: versions[0]?.content ?? '', stale: false }];
  return { ...node, kind: 'container', label, note: 'container', count: 1, files };
}
