import { area } from '../define-area';

export const siblingsArea = area(async () => (await import('@shared/contract/siblings')).siblingsMethods, {
  'sibling.list': async () => (await import('./list')).listSiblings,
  'sibling.pushPlan': async () => (await import('./push-plan')).planPush,
  'sibling.push': async () => (await import('./push')).pushToSibling,
  'sibling.branchHere': async () => (await import('./detached')).branchHere,
});
