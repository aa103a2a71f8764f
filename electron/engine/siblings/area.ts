import { area } from '../define-area';

export const siblingsArea = area(async () => (await import('@shared/contract/siblings')).siblingsMethods, {
  'sibling.list': async () => (await import('./list')).listSiblings,
  'sibling.pushPlan': async () => (await import('./push-plan')).planPush,
  'sibling.push': async () => (await import('./push')).pushToSibling,
  'sibling.backUp': async () => (await import('../features/sibling/back-up')).backUp,
  'sibling.create': async () => (await import('../features/sibling/create')).createSibling,
  'sibling.add': async () => (await import('./connect')).addSibling,
  'sibling.edit': async () => (await import('./edit')).editSibling,
  'sibling.enable': async () => (await import('./connect')).enableSibling,
  'sibling.remove': async () => (await import('./edit')).removeSibling,
  'sibling.fetch': async () => (await import('./connect')).fetchSiblings,
  'sibling.branchHere': async () => (await import('../features/sibling/branch-here')).branchHere,
});
