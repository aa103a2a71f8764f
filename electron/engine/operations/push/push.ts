import type { Report } from '@shared/contract/common';
import { plural } from '@shared/format';
import { withWriteLock } from '../../model/write-lock';
import { inParallel } from '../../runtime/parallel';
import { task } from '../../runtime/task';
import { type Outcome, pushDataset } from './push-dataset';
import { type PushOptions, type PushScope, pushScopes } from './push-scopes';
import { PushTally } from './push-tally';

/** `afterwards` runs in each dataset once its push has ended, in whatever way. */
export async function pushToSibling(
  options: PushOptions,
  afterwards?: (scope: PushScope, log: PushTally) => Promise<unknown>,
): Promise<Report> {
  const { scopes, errors, notInstalled } = await pushScopes(options);
  const log = new PushTally();
  for (const [path, error] of errors) log.fail(path, error);
  if (options.missing === 'inherit')
    await (await import('./inherit')).inheritMissing(scopes, options.to, log);
  task().phase(`Pushing to ${options.to}`);
  task().expect({ items: scopes.length });
  const outcomes = new Map<string, Outcome>();
  const deepest = scopes.reduce((most, { level }) => Math.max(most, level), 0);
  for (let level = deepest; level >= 0; level--) {
    await inParallel(
      scopes.filter((scope) => scope.level === level),
      async (scope) => {
        const outcome = await log.attempt(scope.prefix, () =>
          withWriteLock(scope.dataset, () => pushDataset(scope, options, log, outcomes)),
        );
        if (afterwards)
          await log.attempt(scope.prefix, () => withWriteLock(scope.dataset, () => afterwards(scope, log)));
        outcomes.set(scope.prefix, outcome ?? 'failed');
        task().advance({ items: 1 });
      },
    );
  }
  log.skipped += notInstalled + log.withoutSibling.length;
  if (log.done === 0)
    log.skipped += [...outcomes.values()].filter((outcome) => outcome === 'published').length;
  log.sumUp(options.to);
  if (notInstalled > 0)
    log.note(`Left out ${plural(notInstalled, 'subdataset that is', 'subdatasets that are')} not installed.`);
  return log.report();
}
