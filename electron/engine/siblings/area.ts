import { area } from '../runtime/feature';

export const siblingsArea = area(async () => (await import('@shared/contract/sibling')).siblingsMethods, {
  'sibling.list': async () => (await import('../features/sibling/list')).listSiblings,
  'sibling.pushPlan': async () => (await import('../features/sibling/push-plan')).planPush,
  'sibling.push': async () => (await import('../operations/push/push')).pushToSibling,
  'sibling.backUp': async () => (await import('../features/sibling/back-up')).backUp,
  'sibling.create': async () => (await import('../features/sibling/create')).createSibling,
  'sibling.add': async () => (await import('../features/sibling/connect')).addSibling,
  'sibling.edit': async () => (await import('../features/sibling/edit')).editSibling,
  'sibling.enable': async () => (await import('../features/sibling/connect')).enableSibling,
  'sibling.remove': async () => (await import('../features/sibling/edit')).removeSibling,
  'sibling.fetch': async () => (await import('../features/sibling/connect')).fetchSiblings,
  'sibling.branchHere': async () => (await import('../features/sibling/branch-here')).branchHere,
});
