import { feature } from '../../runtime/feature';

export const treeFeature = feature(async () => (await import('@shared/contract/tree')).treeMethods, {
  'tree.list': async () => (await import('./list')).listTree,
  'tree.rows': async () => (await import('./rows')).listRows,
  'tree.rollups': async () => (await import('./rollups')).rollUp,
  'tree.copies': async () => (await import('./copies')).countCopies,
  'tree.stamp': async () => (await import('./stamp')).stampTree,
  'tree.file': async () => (await import('./file')).findFile,
});
