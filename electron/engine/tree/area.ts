import { area } from '../runtime/feature';

export const treeArea = area(async () => (await import('@shared/contract/tree')).treeMethods, {
  'tree.list': async () => (await import('../features/tree/list')).listTree,
  'tree.rows': async () => (await import('../features/tree/rows')).listRows,
  'tree.rollups': async () => (await import('../features/tree/rollups')).rollUp,
  'tree.copies': async () => (await import('../features/tree/copies')).countCopies,
  'tree.stamp': async () => (await import('../features/tree/stamp')).stampTree,
  'tree.file': async () => (await import('../features/tree/file')).findFile,
  'dataset.summary': async () => (await import('../features/dataset/summary')).summarise,
});
