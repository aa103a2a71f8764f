import type { JobName, QueryName } from '@shared/contract';
import type { Stamps } from '@shared/contract/tree';

/**
 * What an answer can depend on. `tree.stamp` describes those of a dataset.
 * `machine` is everything else on the disk, such as installed programs and the table that an import reads.
 * `window` is what the window keeps for its next start.
 */
export type Aspect = keyof Stamps | 'batches' | 'logins' | 'recent' | 'searches' | 'machine' | 'window';

export const DATASET: Aspect[] = ['files', 'content', 'history', 'siblings', 'subdatasets'];
export const EVERY_ASPECT: Aspect[] = [...DATASET, 'batches', 'logins', 'recent', 'searches', 'machine'];

/** Queries, in that they change no dataset, but they change Lading's own settings. */
export type SettingName = Extract<
  QueryName,
  | 'app.forget'
  | 'app.keepDraft'
  | 'app.keepWindowState'
  | 'app.remember'
  | 'bids.forget'
  | 'bids.save'
  | 'content.forgetUnfinished'
  | 'login.allow'
  | 'login.change'
  | 'login.forget'
  | 'login.setS3Endpoint'
  | 'source.forgetSearches'
>;
/** What these do arrives as job events. */
type JobControlName = Extract<QueryName, 'job.answer' | 'job.cancel' | 'job.clear' | 'job.retry'>;
export type ReadName = Exclude<QueryName, SettingName | JobControlName>;

/**
 * Who may see an answer that was asked for earlier. Stamps cover only the folders that are open in Files, so an
 * answer that says what is safe, or what a step would do, is never taken from the cache.
 * - `kept`: also a view that opens later. It is shown at once, and asked again.
 * - `shared`: the views that are open together. It is dropped with the last of them.
 * - `own`: only the view that asked.
 */
type Reuse = 'kept' | 'shared' | 'own';

const TREE: Aspect[] = ['files', 'content', 'history', 'subdatasets'];

export const READS: Record<ReadName, [reuse: Reuse, aspects: Aspect[]]> = {
  'app.drafts': ['own', ['window']],
  'app.folder': ['own', ['machine']],
  // It starts git-annex, so it is asked again only on request.
  'app.info': ['shared', []],
  'app.recent': ['kept', ['recent', 'machine']],
  'app.windowState': ['own', ['window']],
  'batch.check': ['own', []],
  'batch.list': ['shared', ['batches', 'history']],
  'batch.log': ['own', ['batches']],
  'batch.plan': ['own', [...DATASET, 'machine']],
  'bids.facets': ['shared', TREE],
  'bids.roots': ['kept', ['files', 'subdatasets']],
  'bids.saved': ['shared', ['recent']],
  'bids.select': ['own', TREE],
  'bids.sidecar': ['shared', TREE],
  'bids.summary': ['shared', TREE],
  'changes.diff': ['shared', DATASET],
  'changes.discarded': ['shared', TREE],
  'changes.list': ['shared', DATASET],
  'changes.summary': ['shared', ['files', 'history', 'subdatasets']],
  'container.engineImages': ['own', []],
  'container.list': ['shared', [...DATASET, 'machine']],
  'container.runtimes': ['shared', ['machine']],
  'content.plan': ['own', DATASET],
  'content.unfinished': ['shared', ['recent']],
  'content.whereis': ['shared', DATASET],
  'dataset.exportPlan': ['own', DATASET],
  'dataset.describe': ['shared', TREE],
  'dataset.kinds': ['kept', ['files', 'history', 'subdatasets']],
  'dataset.info': ['shared', DATASET],
  'dataset.status': ['own', ['files', 'history', 'subdatasets']],
  'dataset.subdataset': ['kept', ['files', 'history', 'subdatasets']],
  'dataset.summary': ['shared', TREE],
  'dataset.trust': ['own', [...DATASET, 'machine']],
  'files.readText': ['own', ['files', 'content', 'subdatasets']],
  'history.commit': ['kept', ['history', 'subdatasets']],
  'history.compare': ['shared', ['history', 'subdatasets']],
  'history.diff': ['shared', ['history', 'content', 'subdatasets']],
  'history.log': ['kept', ['history', 'subdatasets']],
  'history.refs': ['kept', ['history']],
  'housekeeping.diagnostics': ['own', []],
  'housekeeping.history': ['own', ['content', 'history', 'siblings']],
  'housekeeping.space': ['shared', DATASET],
  'housekeeping.unused': ['own', DATASET],
  'import.plan': ['own', [...DATASET, 'machine']],
  'import.table': ['own', ['files', 'content', 'machine']],
  'job.gets': ['own', []],
  'job.list': ['shared', []],
  'job.log': ['shared', []],
  'lineage.file': ['shared', TREE],
  'lineage.find': ['shared', TREE],
  'lineage.graph': ['shared', TREE],
  'lineage.prov': ['own', TREE],
  'login.list': ['shared', ['logins', 'siblings', 'content']],
  'metadata.read': ['shared', ['files', 'content', 'subdatasets']],
  'preview.facts': ['shared', TREE],
  'preview.fetched': ['shared', []],
  'preview.sources': ['shared', DATASET],
  'preview.readme': ['shared', TREE],
  // A preview is drawn anew when `preview.facts` says that its file changed.
  'preview.bytes': ['own', []],
  'preview.dicom': ['own', []],
  'preview.frame': ['own', []],
  'preview.image': ['own', []],
  'preview.notebook': ['own', []],
  'preview.report': ['own', []],
  'preview.recording': ['own', []],
  'preview.samples': ['own', []],
  'preview.slices': ['own', []],
  'preview.spectrogram': ['own', []],
  'preview.text': ['own', []],
  'preview.values': ['own', []],
  'preview.variables': ['own', []],
  // It is asked anew when the stamp of a version changes.
  'table.compare': ['own', []],
  'table.preview': ['own', []],
  'remote.list': ['shared', ['siblings', 'content', 'logins']],
  // These reach a server, so they are asked again only on request.
  'ria.browse': ['own', []],
  'ria.versions': ['own', []],
  'ria.siblings': ['shared', ['siblings', 'content']],
  'run.leftovers': ['own', ['files', 'history', 'subdatasets']],
  'run.lineage': ['shared', TREE],
  // A record may be in a sidecar file, whose content may be absent.
  'run.list': ['kept', ['history', 'content']],
  'run.plan': ['own', DATASET],
  'run.preview': ['own', [...DATASET, 'machine']],
  'run.script': ['own', DATASET],
  'run.show': ['shared', DATASET],
  'run.stale': ['own', TREE],
  'search.files': ['shared', TREE],
  'search.prepare': ['own', []],
  'search.paths': ['own', TREE],
  'sibling.list': ['shared', DATASET],
  'sibling.pushPlan': ['own', DATASET],
  // These reach a server, so they are asked again only on request.
  'source.list': ['own', []],
  'source.look': ['own', []],
  'source.lookInto': ['own', []],
  'source.search': ['own', []],
  'source.resolve': ['own', []],
  'source.searches': ['shared', ['searches']],
  'storage.losses': ['own', DATASET],
  'storage.safety': ['own', DATASET],
  'tree.copies': ['shared', DATASET],
  'tree.file': ['own', TREE],
  'tree.list': ['shared', TREE],
  'tree.rollups': ['kept', TREE],
  'tree.rows': ['kept', TREE],
  'tree.stamp': ['own', DATASET],
};

/** Any use of git-annex may first run `git annex init`, which enables remotes, and it rewrites unlocked files. */
const ANNEX: Aspect[] = ['files', 'content', 'siblings', 'logins'];
/** What is put aside may be content or a subdataset, and what is put back may need git-annex. */
const WORK_TREE: Aspect[] = [...ANNEX, 'subdatasets'];
/** Contact with a sibling moves its branches and its records of content, and may ask for a login. */
const CONTACT: Aspect[] = [...ANNEX, 'history'];
const ANYTHING: Aspect[] = [...DATASET, 'logins'];
const BATCH: Aspect[] = [...ANYTHING, 'batches'];

/** What a call may have changed by the time it ends, even if it failed or was cancelled. When in doubt, name more. */
export const CHANGES: Record<JobName | SettingName, Aspect[]> = {
  'app.demo': [...DATASET, 'machine'],
  'app.forget': ['recent'],
  'app.keepDraft': ['window'],
  'app.keepWindowState': ['window'],
  'app.remember': ['recent'],
  'bids.forget': ['recent'],
  'bids.save': ['recent'],
  'batch.cancel': ['batches', 'logins'],
  'batch.merge': BATCH,
  'batch.remove': BATCH,
  'batch.retry': BATCH,
  'batch.start': BATCH,
  'batch.work': BATCH,
  'changes.discard': WORK_TREE,
  'changes.forget': ['files', 'content'],
  'changes.reveal': ['files'],
  'changes.undo': WORK_TREE,
  'container.add': ANYTHING,
  'container.remove': ANYTHING,
  'container.update': ANYTHING,
  'content.copy': [...ANYTHING, 'machine'],
  'content.drop': ANNEX,
  'content.enableRemote': ANNEX,
  'content.forgetUnfinished': ['recent'],
  'content.get': WORK_TREE,
  'content.installMatching': WORK_TREE,
  'content.unlock': ANNEX,
  'dataset.clearLock': ['files'],
  'dataset.clone': [...ANYTHING, 'machine'],
  'dataset.create': [...ANYTHING, 'machine'],
  'dataset.export': [...ANYTHING, 'machine'],
  'dataset.install': WORK_TREE,
  'dataset.remove': ANYTHING,
  'dataset.save': ANYTHING,
  'dataset.setDescription': ANNEX,
  // It fetches first, to see what the siblings really have.
  'dataset.uninstall': ANYTHING,
  'dataset.keepCommits': ['history'],
  'dataset.update': ANYTHING,
  'files.add': WORK_TREE,
  'files.delete': WORK_TREE,
  'files.move': WORK_TREE,
  'files.takeOver': WORK_TREE,
  'files.writeText': ANNEX,
  // It may switch to the branch.
  'history.createBranch': ANYTHING,
  'history.createTag': ['history'],
  'history.get': ANNEX,
  'history.restore': WORK_TREE,
  'history.switch': ANYTHING,
  'housekeeping.check': ANNEX,
  'housekeeping.dropUnused': ANNEX,
  'housekeeping.mendLinks': ANYTHING,
  'housekeeping.squash': CONTACT,
  'import.addUrl': ANYTHING,
  'import.addUrls': ANYTHING,
  'lineage.update': ANYTHING,
  'login.allow': ['logins'],
  'login.change': ['logins'],
  'login.forget': ['logins'],
  'login.setS3Endpoint': ['logins'],
  'merge.abort': ANYTHING,
  'merge.continue': ANYTHING,
  'merge.settle': ANYTHING,
  'metadata.set': ANNEX,
  'network.allowAddress': ['siblings'],
  'remote.add': ANNEX,
  'remote.allowUnverified': ['siblings'],
  'remote.enable': ANNEX,
  'remote.forgetLogin': ['logins'],
  'ria.pack': ANNEX,
  'run.batch': BATCH,
  'run.discard': WORK_TREE,
  'run.execute': ANYTHING,
  'run.keep': ANYTHING,
  'run.rerun': ANYTHING,
  // The command runs in a clone, but nothing confines it there.
  'run.verify': ANYTHING,
  'sibling.add': CONTACT,
  'sibling.backUp': CONTACT,
  'sibling.branchHere': ['history', 'siblings'],
  'sibling.create': CONTACT,
  'sibling.createRia': CONTACT,
  'sibling.edit': CONTACT,
  'sibling.enable': CONTACT,
  'sibling.fetch': CONTACT,
  'sibling.push': CONTACT,
  'sibling.remove': CONTACT,
  'source.forgetSearches': ['searches'],
  'storage.acceptLoss': ANNEX,
  'storage.free': ANNEX,
  'storage.keepStashes': ['history'],
};

/** A job's method comes as a string, and a later engine may have jobs that this window does not know. */
export function changedBy(method: string): Aspect[] {
  return (CHANGES as Record<string, Aspect[] | undefined>)[method] ?? EVERY_ASPECT;
}
