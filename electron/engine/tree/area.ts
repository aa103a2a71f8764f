import { area } from '../define-area';

export const treeArea = area(async () => (await import('@shared/contract/tree')).treeMethods, {
  'tree.list': async () => (await import('./list')).listTree,
  'tree.rows': async () => (await import('./rows')).listRows,
  'tree.rollups': async () => (await import('../features/tree/rollups')).rollUp,
  'tree.copies': async () => (await import('./copies')).countCopies,
  'tree.stamp': async () => (await import('./stamp')).stampTree,
  'tree.file': async () => (await import('../features/tree/file')).findFile,
  'dataset.summary': async () => (await import('../features/dataset/summary')).summarise,
});
