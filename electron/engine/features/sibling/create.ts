import type { Parsed, Result } from '@shared/contract';
import { LadingError } from '@shared/errors';
import { plural } from '@shared/format';
import { openDataset } from '../../model/dataset';
import { addressBelow, gitAddress } from '../../model/siblings/typed-addresses';
import { createOne, inheritedRequest, type SiblingRequest } from '../../operations/create-sibling/create';
import { checkName, checkRules } from '../../operations/create-sibling/rules';
import { changeEach } from '../../operations/hierarchy/change-each';
import { task } from '../../runtime/task';

export async function createSibling(params: Parsed<'sibling.create'>): Promise<Result<'sibling.create'>> {
  const top = openDataset(params.dataset);
  const { name, url, inherit } = params;
  if (!url && !inherit)
    throw new LadingError('bad-params', 'Say where the sibling is to be: a folder or an SSH address.');
  await checkName(name);
  const inherited = inherit ? await inheritedRequest(top, name) : undefined;
  const given = Object.fromEntries(Object.entries(params).filter(([, value]) => value !== undefined));
  const request: SiblingRequest = {
    name,
    existing: params.existing,
    ...inherited,
    ...given,
    url: url ? gitAddress(url) : (inherited?.url ?? ''),
  };
  task().phase(`Creating ${name}`);
  const tally = await changeEach(top, params, async (clone, prefix, notes) => {
    if (prefix === '') await checkRules(clone, name, params);
    return createOne(clone, { ...request, url: addressBelow(request.url, prefix) }, notes);
  });
  if (tally.done > 0)
    tally.note(`Created ${name} for ${plural(tally.done, 'dataset')}. It is empty until you push.`);
  return tally.report();
}
