import { fixBy } from '@shared/contract/fix';
import { LadingError, toProblem } from '@shared/errors';
import { listOf, plural } from '@shared/format';
import { joinPath } from '@shared/paths';
import { ensureAnnex } from '../../annex/init';
import { logCommits } from '../../git/log';
import { GITLINK, type GitEntry } from '../../git/objects';
import { listRefs, readHead } from '../../git/refs';
import { readCopies } from '../../model/copies/copies';
import { counts } from '../../model/copies/copy';
import { isOnSibling } from '../../model/copies/history';
import { type Clone, readClone } from '../../model/siblings/clone';
import { countCommits, currentCommit } from '../../model/siblings/commits';
import {
  type ConfiguredSibling,
  type GitSibling,
  holdsHistory,
  noSuchSibling,
} from '../../model/siblings/configured';
import { outgoingRefs } from '../../model/siblings/refspecs';
import { readSiblings, type Sibling } from '../../model/siblings/siblings';
import { findSpecialSibling } from '../../model/siblings/special-remotes';
import { installedAt } from '../../model/subdatasets';
import { inParallel } from '../../runtime/parallel';
import { propagateAdjusted } from '../commit/commit';
import { discoverAnnex } from '../enable-sibling/discover-annex';
import { offerToLift } from '../enable-sibling/reconnect';
import { refreshRefs } from '../fetch/refresh-refs';
import { detachedHead } from './detached';
import { isExport, sendContent } from './push-content';
import { sendHistory } from './push-history';
import { pushOrder } from './push-order';
import type { PushOptions, PushScope } from './push-scopes';
import type { PushTally } from './push-tally';
import { committedEntries, isHeldBy, type SelectedContent, selectContent } from './selected-content';
import { mendHistory, requireHistory } from './verify-history';

/** How a dataset's push ended, as far as its parent cares. */
export type Outcome = 'published' | 'failed' | 'no-sibling';

interface Push {
  scope: PushScope;
  clone: Clone;
  commit: string | null;
  entries: GitEntry[];
  content: SelectedContent;
  options: PushOptions;
  log: PushTally;
  /** By path from the top, the outcome of each dataset that went before. */
  outcomes: ReadonlyMap<string, Outcome>;
}

const heldBack = (to: string, why: string): LadingError =>
  new LadingError('history-held-back', `The history was not pushed to ${to}: ${why}`);

/** Commits that plain git made on an adjusted branch are not yet on the branch that is pushed. */
async function settleAdjusted({ dataset }: PushScope): Promise<void> {
  if (!(await readHead(dataset)).adjusted) return;
  const [tip] = await logCommits(dataset, { tips: ['HEAD'], limit: 1, fields: ['subject'] });
  if (tip?.subject !== 'git-annex adjusted branch') await propagateAdjusted(dataset);
}

/** A parent must not be published pointing at commits that went nowhere. */
async function checkSubdatasets({ scope, entries, options, outcomes, log }: Push, to: string): Promise<void> {
  const blocking: string[] = [];
  const unpublished: string[] = [];
  await inParallel(
    entries.filter(({ mode }) => mode === GITLINK),
    async ({ path, id }) => {
      const full = joinPath(scope.prefix, path);
      const outcome = outcomes.get(full);
      const child = installedAt(scope.dataset, path);
      if (outcome === 'failed') blocking.push(full);
      else if (child && !(await isOnSibling(child, id))) {
        const leftOut = !outcome || (outcome === 'no-sibling' && options.missing === 'skip');
        (leftOut ? unpublished : blocking).push(full);
      }
    },
  );
  if (blocking.length > 0)
    throw heldBack(
      to,
      `it records a state of ${listOf(blocking.sort())} that did not get there. Push that first.`,
    );
  if (unpublished.length > 0)
    log.note(
      `The recorded state of ${listOf(unpublished.sort())} is on no sibling yet, so others cannot install it.`,
    );
}

async function countAlone({ dataset }: PushScope, keys: Iterable<string>): Promise<number> {
  return [...(await readCopies(dataset, keys)).values()].filter((copies) => !copies.some(counts)).length;
}

/** What an export cannot do for a backup. */
async function reportExport({ scope, content, log }: Push, { name, trust }: Sibling): Promise<void> {
  const inDataset = scope.prefix ? `${scope.prefix}: ` : '';
  if (trust === 'untrusted')
    log.note(
      `${inDataset}${name} holds ordinary files that anyone may change, so it does not count as a copy.`,
    );
  const old = [...content.present].flatMap(([key, path]) => (key === path ? key : []));
  if (old.length === 0) return;
  const alone = await countAlone(scope, old);
  const message = `${plural(old.length, 'old version')} did not go: ${name} holds only the present version of each file.`;
  if (alone === 0) log.note(inDataset + message);
  else
    log.fail(
      scope.prefix,
      new LadingError(
        'content-not-sent',
        `${message} ${plural(alone, 'of them has', 'of them have')} no other copy.`,
      ),
    );
}

/** Returns whether git-annex ran. Throws if any content failed, since its history must then wait. */
async function pushContent(push: Push, configured: ConfiguredSibling): Promise<boolean> {
  const { scope, clone, content, commit, options, log } = push;
  const sibling = content.describe(configured);
  const { sent, failed, replaced, unwanted, touched } = await sendContent(
    clone,
    sibling,
    content,
    commit,
    options,
  );
  log.sentContent(sibling.name, sent);
  log.unwanted += unwanted;
  log.replaced += replaced;
  if (isExport(sibling) && options.data === 'every-version') await reportExport(push, sibling);
  else if (
    options.data === 'every-version' &&
    content.present.size > 0 &&
    /untrusted|dead/.test(sibling.trust)
  )
    log.note(
      `${scope.prefix && `${scope.prefix}: `}${sibling.name} is marked ${sibling.trust}, so the content there does not count as a copy.`,
    );
  for (const [key, error] of failed) log.fail(joinPath(scope.prefix, content.present.get(key) ?? key), error);
  if (failed.size > 0)
    throw heldBack(
      options.to,
      `the content of ${plural(failed.size, 'file')} did not get to ${sibling.name}. Push again to finish.`,
    );
  return touched;
}

/** A file that was asked for by name must be able to go. */
function checkAbsent({ scope, content, log, options }: Push, stores: ConfiguredSibling[]): void {
  const lacking = content.absent.filter(({ key }) => !isHeldBy(content, key, stores));
  const paths = new Set(scope.paths);
  const named = lacking.filter(({ path }) => paths.has(path));
  for (const { path } of named) {
    const fix = fixBy('Get it', 'content.get', { dataset: scope.dataset.root, paths: [path] });
    log.fail(
      joinPath(scope.prefix, path),
      new LadingError('content-absent', 'Not sent: its content is not here.', { fix }),
    );
  }
  if (named.length > 0)
    throw heldBack(options.to, `the content of ${plural(named.length, 'file')} is not here to send.`);
  if (stores.length > 0) log.notHere += lacking.length;
}

/** Content that a sibling cannot take is a failure if it was asked for, or if this is its only copy. */
async function reportStranded(
  { scope, content, options, log }: Push,
  target: ConfiguredSibling,
): Promise<void> {
  const alone = await countAlone(scope, content.present.keys());
  const why = target.annexIgnore ? 'is marked annex-ignore' : 'has no annex';
  const message = `The content of ${plural(content.present.size, 'file')} did not go: ${target.name} ${why} and has no storage sibling, so it takes only history.`;
  if (alone === 0 && options.data === 'auto')
    log.note(scope.prefix ? `${scope.prefix}: ${message}` : message);
  else
    log.fail(
      scope.prefix,
      new LadingError(
        'content-not-sent',
        alone > 0 ? `${message} ${plural(alone, 'file has', 'files have')} no other copy.` : message,
        { fix: offerToLift(scope.dataset, content.describe(target)) },
      ),
    );
}

async function publish(push: Push, sibling: GitSibling, theirs: Map<string, string>): Promise<boolean> {
  const { scope, clone, commit, options, log } = push;
  const outgoing = outgoingRefs(clone, sibling, options.refs ?? 'current');
  if (clone.head.branch === null && commit) {
    const reachable = [...theirs.values(), ...outgoing.map(({ id }) => id)];
    if ((await countCommits(scope.dataset, [commit], reachable)) > 0) throw detachedHead(scope);
  }
  if (outgoing.some(({ id, target }) => theirs.get(target) !== id))
    await checkSubdatasets(push, sibling.name);
  const { sent, refused, notes } = await sendHistory(clone, sibling, outgoing, theirs, options.force);
  log.sentHistory(sibling.name, scope.prefix, sent);
  for (const note of notes) log.note(scope.prefix ? `${scope.prefix}: ${note}` : note);
  for (const error of refused) log.fail(scope.prefix, error);
  if (refused.length > 0) return false;
  await requireHistory(clone, sibling, outgoing, {
    theirs: sent.length === 0 ? theirs : undefined,
    isBackup: !!options.verify,
  });
  return true;
}

/** All content goes before any history, so that every git sibling learns of every copy. */
async function pushThrough(push: Push, target: ConfiguredSibling): Promise<Outcome> {
  const { clone, content, options } = push;
  const order = pushOrder(clone, target);
  const theirs = new Map<GitSibling, Map<string, string>>();
  for (const sibling of order.filter(holdsHistory)) {
    if (options.verify && (await mendHistory(clone, sibling)))
      push.log.sentHistory(sibling.name, push.scope.prefix, ['the history that it lacked']);
    theirs.set(sibling, await refreshRefs(clone, sibling, 'push'));
  }
  const stores: ConfiguredSibling[] = [];
  let touched = false;
  for (const listed of options.data === 'none' ? [] : order) {
    const unprobed = !listed.uuid && !listed.annexIgnore && content.present.size > 0;
    const sibling = unprobed ? Object.assign(listed, await discoverAnnex(clone, listed)) : listed;
    if (!sibling.uuid || (sibling.annexIgnore && holdsHistory(sibling))) continue;
    stores.push(sibling);
    if (!(await pushContent(push, sibling)) && !unprobed) continue;
    touched = true;
    if (holdsHistory(sibling)) theirs.set(sibling, await refreshRefs(clone, sibling, 'push'));
  }
  checkAbsent(push, stores);
  if (touched) clone.refs = await listRefs(clone.dataset);
  for (const [sibling, refs] of theirs) if (!(await publish(push, sibling, refs))) return 'failed';
  if (stores.length === 0 && content.present.size > 0) await reportStranded(push, target);
  return 'published';
}

/** A subdataset that was installed without `git annex init` has yet to enable its special remotes. */
async function readyClone({ dataset }: PushScope, to: string): Promise<Clone> {
  const clone = await readClone(dataset);
  if (clone.siblings.has(to) || clone.config.get('annex.uuid')) return clone;
  if (!findSpecialSibling(await readSiblings(dataset, clone.config), to)) return clone;
  await ensureAnnex(dataset);
  return readClone(dataset);
}

/** Pushes one dataset. The caller holds its write lock. */
export async function pushDataset(
  scope: PushScope,
  options: PushOptions,
  log: PushTally,
  outcomes: ReadonlyMap<string, Outcome>,
): Promise<Outcome> {
  await settleAdjusted(scope);
  const clone = await readyClone(scope, options.to);
  const target = clone.siblings.get(options.to);
  if (!target) {
    if (options.missing === 'skip') log.withoutSibling.push(scope.prefix || '.');
    else if (!log.failures.some(({ path }) => path === (scope.prefix || '.')))
      log.fail(scope.prefix, noSuchSibling(clone.siblings, options.to, scope.prefix));
    return 'no-sibling';
  }
  const commit = await currentCommit(clone);
  const entries = await committedEntries(scope.dataset, commit);
  const content = await selectContent(scope, clone, entries, options.data);
  return pushThrough({ scope, clone, commit, entries, content, options, log, outcomes }, target).catch(
    (error) => {
      const problem = toProblem(error);
      if (!/^(unreachable|connection-lost|disk-full|source-not-found|tool-failed)$/.test(problem.code))
        throw error;
      throw LadingError.from({
        ...problem,
        message: `${problem.message} The history was not pushed to ${options.to}. Push again to finish.`,
      });
    },
  );
}
