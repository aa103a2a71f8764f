import { area } from '../runtime/feature';

export const historyArea = area(async () => (await import('@shared/contract/history')).historyMethods, {
  'history.log': async () => (await import('../features/history/log')).readLog,
  'history.commit': async () => (await import('../features/history/commit')).readCommit,
  'history.diff': async () => (await import('../features/history/commit')).diffCommit,
  'history.restore': async () => (await import('../features/history/restore')).restoreVersion,
  'history.refs': async () => (await import('../features/history/refs')).listBranchesAndTags,
  'history.createBranch': async () => (await import('../features/history/refs')).createBranch,
  'history.createTag': async () => (await import('../features/history/refs')).createTag,
  'history.switch': async () => (await import('../features/history/switch')).switchTo,
});
