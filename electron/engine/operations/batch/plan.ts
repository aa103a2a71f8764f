import type { BatchWork } from '@shared/contract/batch';
import { LadingError } from '@shared/errors';
import { formatNumber } from '@shared/format';
import { findColumn } from '../../formats/python-format';
import type { Row } from '../../formats/tables/read';
import type { Dataset } from '../../model/dataset';
import { expandPattern } from '../../model/runs/globs';
import { runSettings, substitutionsIn } from '../../model/runs/settings';
import { checkPlaceholders } from '../../model/runs/step';
import { planImport } from '../import/plan';
import { urlTest } from '../import/rows';
import { readUrlTable } from '../import/table';
import { compose } from '../run/compose';
import type { BatchTask } from './formats';
import { stepFor, withStandIns } from './item';

const MOST_JOBS = 20_000;

export interface Plan {
  title: string;
  task: BatchTask;
  items: string[];
  notInstalled: string[];
  /** Of an import: the table as JSON, for the jobs to read. */
  table?: string;
  rowsOf?: Map<string, number>;
}

async function planSplitImport(dataset: Dataset, recipe: NonNullable<BatchWork['import']>): Promise<Plan> {
  const { column, ...whole } = recipe;
  const { columns, rows } = await readUrlTable(recipe);
  const at = findColumn(columns, column);
  if (at === undefined)
    throw new LadingError('bad-params', `The table has no column "${column}". It has ${columns.join(', ')}.`);
  // Names a bad row or a collision now, and not in one job of a thousand.
  await planImport({ ...whole, dataset: dataset.root });
  const rowsOf = new Map<string, number>();
  const hasUrl = urlTest(recipe, columns);
  for (const { cells } of rows.filter(hasUrl)) {
    const item = cells[at]?.trim() ?? '';
    rowsOf.set(item, (rowsOf.get(item) ?? 0) + 1);
  }
  // Written by hand, since an object would put a column named like a number first.
  const objectOf = ({ cells }: Row): string =>
    `{${columns.map((name, index) => `${JSON.stringify(name)}:${JSON.stringify(cells[index] ?? '')}`)}}`;
  return {
    title: `Import by ${column}`,
    // The jobs' copy is UTF-8, whatever the table was.
    task: { kind: 'import', recipe: { ...recipe, encoding: undefined } },
    items: [...rowsOf.keys()],
    notInstalled: [],
    table: `[${rows.map(objectOf)}]`,
    rowsOf,
  };
}

async function planRuns(dataset: Dataset, work: BatchWork): Promise<Plan> {
  const { each, cmd, inputs, outputs, container } = work;
  if (each === undefined || cmd === undefined) {
    throw new LadingError('bad-params', 'A batch needs `each` and `cmd`, or else `import`.');
  }
  const { step, env } = await compose(dataset, {
    cmd: withStandIns(cmd),
    inputs: inputs?.map(withStandIns),
    outputs: outputs?.map(withStandIns),
    container,
  });
  checkPlaceholders(dataset, step, substitutionsIn(await runSettings(dataset)));
  const { paths, notInstalled } = await expandPattern(dataset, '', each);
  const items = paths.filter(Boolean);
  for (const item of items) stepFor(step, item);
  const title = work.message?.trim() || cmd.trim().replace(/\s+/g, ' ').slice(0, 100);
  const named = withStandIns(title) !== title ? title : `${title} ({item})`;
  return { title, task: { kind: 'run', step, env, message: withStandIns(named) }, items, notInstalled };
}

export async function planBatch(dataset: Dataset, work: BatchWork): Promise<Plan> {
  if (work.import && work.cmd !== undefined)
    throw new LadingError('bad-params', 'Give `cmd` or `import`, not both.');
  const plan = await (work.import ? planSplitImport(dataset, work.import) : planRuns(dataset, work));
  if (plan.items.length > MOST_JOBS) {
    const [found, most] = [plan.items.length, MOST_JOBS].map(formatNumber);
    throw new LadingError('too-many-jobs', `That makes ${found} jobs, and a batch can have ${most}.`);
  }
  return plan;
}
