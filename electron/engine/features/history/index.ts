import { feature } from '../../runtime/feature';

export const historyFeature = feature(async () => (await import('@shared/contract/history')).historyMethods, {
  'history.log': async () => (await import('./log')).readLog,
  'history.commit': async () => (await import('./commit')).readCommit,
  'history.diff': async () => (await import('./diff')).diffPath,
  'history.compare': async () => (await import('./compare')).compareRevisions,
  'history.get': async () => (await import('./get')).getVersions,
  'history.restore': async () => (await import('./restore')).restoreVersion,
  'history.refs': async () => (await import('./refs')).listBranchesAndTags,
  'history.createBranch': async () => (await import('./refs')).createBranch,
  'history.createTag': async () => (await import('./refs')).createTag,
  'history.switch': async () => (await import('./switch')).switchTo,
});
