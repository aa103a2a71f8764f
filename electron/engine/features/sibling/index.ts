import { feature } from '../../runtime/feature';

export const siblingFeature = feature(async () => (await import('@shared/contract/sibling')).siblingMethods, {
  'sibling.createRia': async () => (await import('../../operations/create-sibling/ria')).createRiaSibling,
  'sibling.list': async () => (await import('./list')).listSiblings,
  'sibling.pushPlan': async () => (await import('./push-plan')).planPush,
  'sibling.push': async () => (await import('./push')).push,
  'sibling.backUp': async () => (await import('./push')).backUp,
  'sibling.create': async () => (await import('./create')).createSibling,
  'sibling.add': async () => (await import('./connect')).addSibling,
  'sibling.edit': async () => (await import('./edit')).editSibling,
  'sibling.enable': async () => (await import('./enable')).enableInHierarchy,
  'sibling.remove': async () => (await import('./edit')).removeSibling,
  'sibling.fetch': async () => (await import('./fetch')).fetchSiblings,
  'sibling.branchHere': async () => (await import('./branch-here')).branchHere,
});
