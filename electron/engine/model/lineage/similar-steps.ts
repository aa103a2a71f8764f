import { baseName, parentPath } from '@shared/paths';
import { batchOf } from '../../formats/batch-message';
import { addTo } from '../../runtime/groups';
import { isRun } from '../runs/list';
import { inOrder } from './model';
import type { Step } from './versions';

const WORD = /[\p{L}\p{N}]+/gu;

/** The command without what differs from item to item: numbers, and the words that its outputs are named by. */
export function shapeOf({ run, outputs }: Step): string {
  if (!isRun(run)) return 'unreadable';
  const names = new Set(outputs.slice(0, 20).flatMap(({ path }) => path.match(WORD) ?? []));
  const shape = run.record.cmd.replace(WORD, (word) => (names.has(word) || /\d/.test(word) ? '*' : word));
  // With `{inputs[0]}` as its script, one command line serves unlike steps.
  const scripts = run.record.inputs.filter((path) => /\.(py|r|m|sh|awk|jl|pl|js|ipynb)$/i.test(path));
  return [shape, ...scripts].join('\0');
}

/**
 * Like runs, under one key. Runs of one shape with an unlike run between them stay apart,
 * or the folded graph would have a cycle.
 */
export function groupSteps(steps: Set<Step>): Map<string, Step[]> {
  const placed = new Map<Step, { shape: string; stage: number }>();
  const groups = new Map<string, Step[]>();
  for (const step of inOrder(steps, ({ parents }) => parents)) {
    const batch = batchOf(step.run.message);
    const shape = batch ?? shapeOf(step);
    let stage = 0;
    for (const parent of step.parents) {
      const above = placed.get(parent);
      if (above) stage = Math.max(stage, above.stage + (above.shape === shape ? 0 : 1));
    }
    placed.set(step, { shape, stage });
    addTo(groups, batch ? `batch ${batch}` : `runs ${stage} ${shape}`, step);
  }
  return groups;
}

/** What the texts share at their start and end, in whole words, with `gap` for the rest. */
export function commonText(texts: string[], gap: string): string {
  const [first = [], ...others] = [...new Set(texts)].map((text) =>
    text.split(/([^\p{L}\p{N}]+)/u).filter(Boolean),
  );
  if (others.length === 0) return first.join('');
  let start = first.length;
  let end = first.length;
  for (const words of others) {
    let same = 0;
    while (same < start && words[same] === first[same]) same++;
    start = same;
  }
  for (const words of [first, ...others]) {
    let same = 0;
    while (same < Math.min(end, words.length - start) && words.at(-1 - same) === first.at(-1 - same)) same++;
    end = same;
  }
  return first.slice(0, start).join('') + gap + first.slice(first.length - end).join('');
}

/** `results/*.csv` as a folder and a name. */
export function commonPath(paths: string[]): { folder: string; name: string } {
  return { folder: commonText(paths.map(parentPath), '*'), name: commonText(paths.map(baseName), '*') };
}
